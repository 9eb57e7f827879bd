// Searches a Z39.50 target. families/bibliographic turns a query into a clause, and attributes.ts writes that
// as a Type-1 query. session-pool.ts lends a session, retrieve.ts fetches records, and records/ reads them.
import { randomUUID } from 'node:crypto';
import type { Aspect } from '../../../core/query/aspects.ts';
import { EVERYTHING, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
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
import { indexesOf, toRpn, type Attributes } from './attributes.ts';
import { BerError } from './ber/element.ts';
import {
  capabilitiesOf,
  CARRIED,
  needsSample,
  SAMPLE_SIZE,
} from '../../families/bibliographic/capabilities.ts';
import type { TargetIndexes } from '../../families/bibliographic/access-points.ts';
import { CANDIDATES, findByUid, pageOf, type Batch } from '../../families/bibliographic/received-record.ts';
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

interface Run {
  readonly key: string;
  readonly query: Query;
  readonly offset: number;
  readonly count: number;
}

export class Z3950Provider implements Provider {
  readonly profile: Profile;
  readonly #settings: Z3950Settings;
  readonly #periods: Periods;
  readonly #pool: SessionPool;
  /** The syntaxes to try, with the last that worked first. */
  #syntaxes: readonly Syntax[];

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
    const session = await this.#withSession(undefined, signal, (opened) => Promise.resolve(opened));
    const targetIndexes = this.#targetIndexesOf(session);
    // The one password is sent for every visitor, so all of them are shown the same.
    const { holds, precision } = declaredCapabilities(session.declaration, false);
    const sample = needsSample(targetIndexes) ? await this.#sample(signal) : [];
    const known = this.#settings.carries ?? holds;
    return { ...capabilitiesOf(targetIndexes, carries, sample, known), holds, precision };
  }

  async search({ query, token, offset, count }: PageRequest, signal: AbortSignal): Promise<Page> {
    return pageOf(await this.#run({ key: token, query, offset, count }, signal));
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
    const { total, records, limit } = await this.#withSession(run.key, signal, async (session) => {
      const ask = (targetIndexes: TargetIndexes<Attributes>): Promise<Retrieved> => {
        const query = toRpn(requireClause(run.query, targetIndexes), targetIndexes, charset);
        return this.#inSomeSyntax(session, { ...run, query }, signal);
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
    const read = records.map((record) =>
      record instanceof Diagnostic ? undefined : readRecord(record, options),
    );
    return { total, records: read, limit };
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

  #targetIndexesOf({ implementation }: Session): TargetIndexes<Attributes> {
    const { attributes, crs, scale } = this.#settings;
    return { ...indexesOf(implementation, attributes), crs, scale, periods: this.#periods };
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
