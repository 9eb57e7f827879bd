// Searches a Z39.50 target. families/bibliographic turns a query into a clause, and translate.ts writes that
// as a Type-1 query. session-pool.ts lends a session, retrieve.ts fetches records, and records/ reads them.
import { randomUUID } from 'node:crypto';
import type { Aspect } from '../../../core/query/aspects.ts';
import { EVERYTHING, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { mapInSlices } from '../../../core/steps.ts';
import type { Periods } from '../../../core/time/periods.ts';
import { declaredCapabilities } from '../../formats/declaration.ts';
import { ProviderError } from '../../provider-error.ts';
import type {
  Capabilities,
  DetailRequest,
  Page,
  PageRequest,
  Profile,
  Provider,
  RecordDetail,
} from '../../provider.ts';
import { FittingPage } from '../../transport/large-replies.ts';
import { indexesOf, toRpn, type Attributes } from './translate.ts';
import { BerError } from './ber/element.ts';
import {
  capabilitiesOf,
  CARRIED,
  needsSample,
  SAMPLE_SIZE,
} from '../../families/bibliographic/capabilities.ts';
import type { AccessPoint, TargetIndexes } from '../../families/bibliographic/access-points.ts';
import { term } from '../../families/bibliographic/clause.ts';
import {
  ignoredPoints,
  MATCHES_ANYTHING,
  matchesAnything,
  NONSENSE,
  withoutPoints,
  wordIndexes,
  type IndexTrial,
} from '../../families/bibliographic/ignored-indexes.ts';
import {
  CANDIDATES,
  ESTIMATED_COUNT,
  findByUid,
  pageOf,
  PARTIAL_RESULTS,
  type Batch,
} from '../../families/bibliographic/received-record.ts';
import { requireClause } from '../../families/bibliographic/translate.ts';
import { withoutAssumptions } from '../../families/bibliographic/without-assumptions.ts';
import { explainDiagnostic } from './explain-diagnostic.ts';
import { SYNTAX_OID } from './messages/apdu.ts';
import { BIB1, Diagnostic } from './messages/diagnostic.ts';
import type { RecordForm } from './messages/present.ts';
import { readRecord } from './records/read-record.ts';
import { retrieve, type Retrieved, type Wanted } from './retrieve.ts';
import { SessionPool } from './session-pool.ts';
import type { Session } from './session.ts';
import { SYNTAXES, type Syntax, type Z3950Settings } from './settings.ts';

const MARC_CARRIES: readonly Aspect[] = [
  'text',
  'title',
  'types',
  'people',
  'places',
  'county',
  'location',
  'years',
];

/** The diagnostic codes with which a target refuses a record syntax or an element set. */
const WRONG_FORM = new Set([24, 25, 106, 227, 238, 239, 1069, 1070]);

const DOUBTS = { partial: PARTIAL_RESULTS, estimate: ESTIMATED_COUNT };
const COUNTS_PAGES =
  'The provider counts only the records that it is asked for, so there may be more matches.';

interface Run {
  readonly key: string;
  readonly query: Query;
  readonly offset: number;
  readonly count: number;
}

export class Z3950Provider implements Provider {
  readonly profile: Profile;
  readonly treatsUsersAlike = true;
  readonly #pageSize = new FittingPage();
  readonly #settings: Z3950Settings;
  readonly #periods: Periods;
  readonly #pool: SessionPool;
  /** The syntaxes to try, with the last that worked first. */
  #syntaxes: readonly Syntax[];
  /** The access points for which the target finds everything. */
  #ignored: readonly AccessPoint[] = [];
  #caveats: readonly string[] = [];

  constructor(settings: Z3950Settings, periods: Periods) {
    this.#settings = settings;
    this.#periods = periods;
    this.#pool = new SessionPool(settings);
    this.#syntaxes = settings.syntax ? [settings.syntax] : SYNTAXES;
    this.profile = { formats: settings.syntax && [settings.syntax] };
  }

  /** The session that this opens is the one that the first search uses. */
  async describe(signal: AbortSignal): Promise<Capabilities> {
    const carries = this.#settings.syntax?.includes('marc') ? MARC_CARRIES : CARRIED;
    // What a target declares at Init changes when its table is saved again, so an old session will not do.
    this.#pool.closeIdle();
    const session = await this.#withSession(undefined, signal, async (opened) => {
      if (!opened.declaration) await this.#findIgnoredIndexes(opened, signal);
      return opened;
    });
    const targetIndexes = this.#targetIndexesOf(session);
    // The one password is sent for every visitor, so all of them are shown the same.
    const { holds, precision } = declaredCapabilities(session.declaration, false);
    const sample = needsSample(targetIndexes) ? await this.#sample(signal) : [];
    const known = this.#settings.carries ?? holds;
    return { ...capabilitiesOf(targetIndexes, carries, sample, known), holds, precision };
  }

  search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    return this.#pageSize.fetch(request.count, (count) => this.#search({ ...request, count }, signal));
  }

  details({ uids }: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null)[]> {
    const search = (uid: string): Promise<Batch> =>
      this.#run({ key: randomUUID(), query: { kind: 'uid', uid }, offset: 0, count: CANDIDATES }, signal);
    return Promise.all(uids.map((uid) => findByUid(uid, () => search(uid))));
  }

  close(): Promise<void> {
    this.#pool.close();
    return Promise.resolve();
  }

  /** One search of all the indexes together is enough for most targets, which find nothing or refuse. */
  async #search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    const { query, token, offset, count } = request;
    const batch = await this.#run({ key: token, query, offset, count }, signal);
    // A count that is just the size of the page is checked by asking for a smaller one.
    const isSuspect = offset === 0 && count > 1 && batch.total === count;
    const again = isSuspect
      ? await this.#run({ key: randomUUID(), query, offset, count: 1 }, signal)
      : undefined;
    return pageOf(batch, again?.total === 1 ? [...this.#caveats, COUNTS_PAGES] : this.#caveats);
  }

  async #findIgnoredIndexes(session: Session, signal: AbortSignal): Promise<void> {
    const usual = this.#targetIndexesOf(session, []);
    const countIn = async (indexes: readonly Attributes[]): Promise<number | undefined> => {
      const query = toRpn(term('any', 'word', NONSENSE), { ...usual, stated: { any: indexes } });
      try {
        return (await session.search({ key: randomUUID(), query }, 0, {}, signal)).total;
      } catch (error) {
        if (error instanceof Diagnostic) return undefined;
        throw error;
      }
    };
    const indexes = wordIndexes(usual);
    const trials: IndexTrial<Attributes>[] = [];
    if (indexes.length > 0 && (await countIn(indexes))) {
      for (const index of indexes) trials.push({ index, found: await countIn([index]) });
    }
    this.#ignored = ignoredPoints(usual, trials);
    this.#caveats = matchesAnything(trials) ? [MATCHES_ANYTHING] : [];
  }

  async #sample(signal: AbortSignal): Promise<readonly HeritageRecord[]> {
    try {
      return pageOf(
        await this.#run({ key: randomUUID(), query: EVERYTHING, offset: 0, count: SAMPLE_SIZE }, signal),
      ).records;
    } catch (error) {
      // A refusal here can be ignored. A search that needs the refused feature will report it then.
      if (error instanceof ProviderError && error.cause instanceof Diagnostic) return [];
      throw error;
    }
  }

  async #run(run: Run, signal: AbortSignal): Promise<Batch> {
    const { charset } = this.#settings;
    const { total, records, limit, doubt } = await this.#withSession(run.key, signal, async (session) => {
      const ask = async (
        targetIndexes: TargetIndexes<Attributes>,
      ): Promise<Retrieved & { doubt?: keyof typeof DOUBTS }> => {
        const query = toRpn(requireClause(run.query, targetIndexes), targetIndexes, charset);
        const retrieved = await this.#inSomeSyntax(session, { ...run, query }, signal);
        return { ...retrieved, doubt: session.held?.doubt };
      };
      const targetIndexes = this.#targetIndexesOf(session);
      try {
        return await ask(targetIndexes);
      } catch (error) {
        const fallback =
          isDiagnostic(error, BIB1.unsupportedUse) && withoutAssumptions(run.query, targetIndexes);
        if (!fallback) throw error;
        return ask(fallback);
      }
    });
    const options = { charset, periods: this.#periods };
    const read = await mapInSlices(
      records,
      (record) => (record instanceof Diagnostic ? undefined : readRecord(record, options)),
      signal,
    );
    return { total, records: read, limit, caveats: doubt && [DOUBTS[doubt]] };
  }

  /** Tries each syntax until one brings records. Failing that, the first one's refusal is the reason. */
  async #inSomeSyntax(
    session: Session,
    wanted: Omit<Wanted, 'form'>,
    signal: AbortSignal,
  ): Promise<Retrieved> {
    let refusal;
    for (const syntax of this.#syntaxes) {
      try {
        const retrieved = await retrieve(session, { ...wanted, form: this.#formFor(syntax) }, signal);
        const [first] = retrieved.records;
        if (retrieved.records.every(isWrongForm) && first instanceof Diagnostic) throw first;
        if (refusal) this.#syntaxes = [...new Set([syntax, ...this.#syntaxes])];
        return retrieved;
      } catch (error) {
        if (!isWrongForm(error)) throw error;
        refusal ??= error;
      }
    }
    throw refusal ?? new RangeError('There is no syntax to try.');
  }

  /** "F" is the full record. In XML the element set names a schema, so the choice is left to the target. */
  #formFor(syntax: Syntax): RecordForm {
    return {
      syntax: SYNTAX_OID[syntax],
      elementSet: this.#settings.elementSet ?? (syntax === 'xml' ? undefined : 'F'),
    };
  }

  #targetIndexesOf({ implementation }: Session, ignored = this.#ignored): TargetIndexes<Attributes> {
    const { attributes, crs, scale } = this.#settings;
    return withoutPoints(
      { ...indexesOf(implementation, attributes), crs, scale, periods: this.#periods },
      ignored,
    );
  }

  /** Whatever goes wrong on the wire leaves here as a ProviderError. */
  async #withSession<T>(
    key: string | undefined,
    signal: AbortSignal,
    work: (session: Session) => Promise<T>,
  ): Promise<T> {
    try {
      return await this.#pool.use(key, signal, work);
    } catch (cause) {
      if (cause instanceof Diagnostic) throw explainDiagnostic(cause);
      if (cause instanceof BerError)
        throw new ProviderError("The provider's reply was not valid Z39.50.", { cause });
      throw cause;
    }
  }
}

function isDiagnostic(error: unknown, condition: number): boolean {
  return error instanceof Diagnostic && error.condition === condition;
}

function isWrongForm(outcome: unknown): outcome is Diagnostic {
  return outcome instanceof Diagnostic && WRONG_FORM.has(outcome.condition);
}
