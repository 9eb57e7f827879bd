// Searches an SRU server over HTTP. families/bibliographic turns a query into a clause, translate.ts writes the
// clause as CQL, and messages.ts writes the request and reads the reply.
import type { Query } from '../../../core/query/query.ts';
import type { Periods } from '../../../core/time/periods.ts';
import { HttpClient } from '../../transport/http/http-client.ts';
import type {
  Capabilities,
  DetailRequest,
  Page,
  PageRequest,
  Profile,
  Provider,
  RecordDetail,
} from '../../provider.ts';
import { capabilitiesOf, CARRIED, SAMPLE_SIZE } from '../../families/bibliographic/capabilities.ts';
import { inBatches } from '../../transport/in-batches.ts';
import {
  ignoredPoints,
  MATCHES_ANYTHING,
  matchesAnything,
  NONSENSE,
  withoutPoints,
  wordIndexes,
  type IndexTrial,
} from '../../families/bibliographic/ignored-indexes.ts';
import { has, type AccessPoint, type TargetIndexes } from '../../families/bibliographic/access-points.ts';
import { term } from '../../families/bibliographic/clause.ts';
import { CANDIDATES, findByUid, pageOf, type Batch } from '../../families/bibliographic/received-record.ts';
import { requireClause } from '../../families/bibliographic/translate.ts';
import { withoutAssumptions } from '../../families/bibliographic/without-assumptions.ts';
import { toCql, UID_INDEXES, USUAL_INDEXES } from './translate.ts';
import { isDiagnostic, SRU, SruDiagnostic } from './diagnostic.ts';
import { fetchExplain, listedIndex } from './explain.ts';
import { readSearchRetrieve, Refused, writeSearchRetrieve, type SearchRetrieve } from './messages.ts';
import { Pager } from './pager.ts';
import type { SruSettings, Version } from './settings.ts';

/** Most servers that speak 2.0 speak 1.2 as well, and the reverse is not so. */
const VERSIONS_TO_TRY: readonly Version[] = ['1.2', '2.0', '1.1'];

/** To ask for when none is configured and the server cannot send its own default. */
const SCHEMAS_TO_TRY = [undefined, 'marcxml', 'dc'];

/** The names by which a server's own index can stand in for a standard one. */
const OWN_NAMES: Readonly<Partial<Record<AccessPoint, RegExp>>> = {
  title: /^title$/i,
  subject: /^subjects?$/i,
  author: /^(creator|author)$/i,
};

export class SruProvider implements Provider {
  readonly profile: Profile;
  readonly treatsUsersAlike = true;
  readonly #settings: SruSettings;
  readonly #http: HttpClient;
  #targetIndexes: TargetIndexes<string>;
  /** The versions to try, with the last that worked first. */
  #versions: readonly Version[];
  /** The same for record schemas. */
  #schemas: readonly (string | undefined)[];
  #pager = new Pager();
  #caveats: readonly string[] = [];

  constructor(settings: SruSettings, periods: Periods) {
    const { indexes, crs, scale, version, recordSchema = 'xml' } = settings;
    this.profile = { formats: [recordSchema] };
    this.#settings = settings;
    this.#http = new HttpClient(settings);
    this.#targetIndexes = { stated: indexes, assumed: USUAL_INDEXES, crs, scale, periods };
    this.#versions = version ? [version] : VERSIONS_TO_TRY;
    this.#schemas = settings.recordSchema === undefined ? SCHEMAS_TO_TRY : [settings.recordSchema];
  }

  /** Explain records are often empty or out of date, so the way to learn which indexes it has is to try them. */
  async describe(signal: AbortSignal): Promise<Capabilities> {
    this.#pager = new Pager();
    const usual = { ...this.#targetIndexes, stated: this.#settings.indexes, assumed: USUAL_INDEXES };
    const count = Math.min(SAMPLE_SIZE, this.#settings.pageSize ?? Infinity);
    const everything = has(usual, 'all')
      ? await this.#try(toCql(term('all', 'always', ''), usual), count, signal)
      : undefined;
    const candidates = { ...usual, assumed: { ...USUAL_INDEXES, uid: UID_INDEXES } };
    const trials = await inBatches(wordIndexes(candidates), (index) => this.#tryIndex(index, signal));
    this.#caveats = matchesAnything(trials) ? [MATCHES_ANYTHING] : [];
    const works = ({ found }: IndexTrial<string>): boolean =>
      found === 0 || (found !== undefined && matchesAnything(trials));
    const uid = UID_INDEXES.filter((index) => trials.some((trial) => trial.index === index && works(trial)));
    const tried = {
      ...usual,
      assumed: {
        ...USUAL_INDEXES,
        uid,
        ...(!everything?.total && !everything?.records.length && { all: [] }),
      },
    };
    this.#targetIndexes = await this.#withReplacements(tried, ignoredPoints(tried, trials), signal);
    return capabilitiesOf(
      this.#targetIndexes,
      CARRIED,
      everything ? pageOf(everything).records : [],
      this.#settings.carries,
    );
  }

  async search({ query, offset, count }: PageRequest, signal: AbortSignal): Promise<Page> {
    const batch = await this.#pager.page(
      (start, size) => this.#run(query, start, size, signal),
      offset,
      count,
    );
    return pageOf(batch, this.#caveats);
  }

  details({ uids }: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null)[]> {
    return Promise.all(
      uids.map((uid) => findByUid(uid, () => this.#run({ kind: 'uid', uid }, 0, CANDIDATES, signal))),
    );
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  /**
   * Runs a trial search, and returns undefined if the server refuses it. Being busy or out of reach is not a
   * refusal, since it says nothing of what the server supports.
   */
  async #try(cql: string, count: number, signal: AbortSignal): Promise<Batch | undefined> {
    try {
      return await this.#pager.page((start, size) => this.#inSomeSchema(cql, start, size, signal), 0, count);
    } catch (error) {
      if (error instanceof Refused || (error instanceof SruDiagnostic && !error.transient)) return undefined;
      throw error;
    }
  }

  /** One record is asked for, since a server whose count is the size of its page would otherwise count none. */
  async #tryIndex(index: string, signal: AbortSignal): Promise<IndexTrial<string>> {
    const cql = toCql(term('any', 'word', NONSENSE), { ...this.#targetIndexes, stated: { any: [index] } });
    const batch = await this.#try(cql, 1, signal);
    return { index, found: batch && (batch.total ?? batch.records.length) };
  }

  /** Drops the ignored access points, and gives them any index that the Explain record lists and that works. */
  async #withReplacements(
    tried: TargetIndexes<string>,
    ignored: readonly AccessPoint[],
    signal: AbortSignal,
  ): Promise<TargetIndexes<string>> {
    if (ignored.length === 0) return tried;
    const explain = await fetchExplain(this.#settings.url, this.#http, signal);
    const stated = { ...withoutPoints(tried, ignored).stated };
    for (const point of ignored) {
      const index = OWN_NAMES[point] && listedIndex(explain, OWN_NAMES[point]);
      if (index && (await this.#tryIndex(index, signal)).found === 0) stated[point] = [index];
    }
    return { ...tried, stated };
  }

  async #run(query: Query, offset: number, count: number, signal: AbortSignal): Promise<Batch> {
    const ask = (targetIndexes: TargetIndexes<string>): Promise<Batch> =>
      this.#inSomeSchema(toCql(requireClause(query, targetIndexes), targetIndexes), offset, count, signal);
    try {
      return await ask(this.#targetIndexes);
    } catch (error) {
      const lacksIndex = isDiagnostic(error, SRU.unsupportedIndex, SRU.unsupportedContextSet);
      const fallback = lacksIndex && withoutAssumptions(query, this.#targetIndexes);
      if (!fallback) throw error;
      return ask(fallback);
    }
  }

  async #inSomeSchema(cql: string, offset: number, count: number, signal: AbortSignal): Promise<Batch> {
    let refusal;
    for (const recordSchema of this.#schemas) {
      try {
        const batch = await this.#inSomeVersion({ cql, offset, count, recordSchema }, signal);
        if (refusal) this.#schemas = [...new Set([recordSchema, ...this.#schemas])];
        return batch;
      } catch (error) {
        if (!isDiagnostic(error, SRU.unknownSchema, SRU.notInSchema)) throw error;
        refusal ??= error;
      }
    }
    throw refusal ?? new RangeError('There is no schema to try.');
  }

  async #inSomeVersion(request: Omit<SearchRetrieve, 'version'>, signal: AbortSignal): Promise<Batch> {
    const { url } = this.#settings;
    let refusal;
    for (const version of this.#versions) {
      const reply = await this.#http.send(writeSearchRetrieve(url, { ...request, version }), signal);
      try {
        const batch = await readSearchRetrieve(reply, url, request, this.#targetIndexes.periods, signal);
        this.#versions = [...new Set([version, ...this.#versions])];
        return batch;
      } catch (error) {
        if (!isDiagnostic(error, SRU.unsupportedVersion, SRU.missingParameter, SRU.unsupportedParameter))
          throw error;
        refusal ??= error;
      }
    }
    throw refusal ?? new RangeError('There is no version to try.');
  }
}
