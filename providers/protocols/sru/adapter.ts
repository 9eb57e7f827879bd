// Searches an SRU server over HTTP. families/bibliographic turns a query into a clause, cql.ts writes the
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
import { has, type TargetIndexes } from '../../families/bibliographic/access-points.ts';
import { term } from '../../families/bibliographic/clause.ts';
import { CANDIDATES, findByUid, pageOf, type Batch } from '../../families/bibliographic/received-record.ts';
import { requireClause } from '../../families/bibliographic/translate.ts';
import { withoutAssumptions } from '../../families/bibliographic/without-assumptions.ts';
import { toCql, UID_INDEXES, USUAL_INDEXES } from './cql.ts';
import { isDiagnostic, SRU, SruDiagnostic } from './diagnostic.ts';
import { readSearchRetrieve, Refused, writeSearchRetrieve } from './messages.ts';
import type { SruSettings, Version } from './settings.ts';

/** Most servers that speak 2.0 speak 1.2 as well, and the reverse is not so. */
const VERSIONS_TO_TRY: readonly Version[] = ['1.2', '2.0', '1.1'];

export class SruProvider implements Provider {
  readonly profile: Profile;
  readonly #settings: SruSettings;
  readonly #http: HttpClient;
  #targetIndexes: TargetIndexes<string>;
  /** The versions to try, with the last that worked first. */
  #versions: readonly Version[];

  constructor(settings: SruSettings, periods: Periods) {
    const { indexes, crs, scale, version, recordSchema = 'xml' } = settings;
    this.profile = { formats: [recordSchema] };
    this.#settings = settings;
    this.#http = new HttpClient(settings);
    this.#targetIndexes = { stated: indexes, assumed: USUAL_INDEXES, crs, scale, periods };
    this.#versions = version ? [version] : VERSIONS_TO_TRY;
  }

  /** Explain records are often empty or out of date, so the way to learn which indexes it has is to try them. */
  async describe(signal: AbortSignal): Promise<Capabilities> {
    const { stated } = this.#targetIndexes;
    const usual = { ...this.#targetIndexes, assumed: USUAL_INDEXES };
    const count = Math.min(SAMPLE_SIZE, this.#settings.pageSize ?? Infinity);
    const everything = has(usual, 'all')
      ? await this.#try(toCql(term('all', 'always', ''), usual), count, signal)
      : undefined;
    const uid = [];
    for (const index of stated.uid ? [] : UID_INDEXES)
      if (await this.#try(`${index}="1"`, 0, signal)) uid.push(index);
    this.#targetIndexes = {
      ...usual,
      assumed: { ...USUAL_INDEXES, uid, ...(!everything?.total && { all: [] }) },
    };
    return capabilitiesOf(
      this.#targetIndexes,
      CARRIED,
      everything ? pageOf(everything).records : [],
      this.#settings.carries,
    );
  }

  async search({ query, offset, count }: PageRequest, signal: AbortSignal): Promise<Page> {
    return pageOf(await this.#run(query, offset, count, signal));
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
      return await this.#inSomeVersion(cql, 0, count, signal);
    } catch (error) {
      if (error instanceof Refused || (error instanceof SruDiagnostic && !error.transient)) return undefined;
      throw error;
    }
  }

  async #run(query: Query, offset: number, count: number, signal: AbortSignal): Promise<Batch> {
    const ask = (targetIndexes: TargetIndexes<string>): Promise<Batch> =>
      this.#inSomeVersion(toCql(requireClause(query, targetIndexes), targetIndexes), offset, count, signal);
    try {
      return await ask(this.#targetIndexes);
    } catch (error) {
      const lacksIndex = isDiagnostic(error, SRU.unsupportedIndex, SRU.unsupportedContextSet);
      const fallback = lacksIndex && withoutAssumptions(query, this.#targetIndexes);
      if (!fallback) throw error;
      return ask(fallback);
    }
  }

  async #inSomeVersion(cql: string, offset: number, count: number, signal: AbortSignal): Promise<Batch> {
    const { url, recordSchema } = this.#settings;
    let refusal;
    for (const version of this.#versions) {
      const reply = await this.#http.send(
        writeSearchRetrieve(url, { version, cql, offset, count, recordSchema }),
        signal,
      );
      try {
        const batch = readSearchRetrieve(reply, url, offset, this.#targetIndexes.periods);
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
