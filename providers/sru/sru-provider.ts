import { EVERYTHING, type Query } from '../../core/query/query.ts';
import type { Periods } from '../../core/time/periods.ts';
import { HttpClient } from '../http/http-client.ts';
import type {
  Capabilities,
  DetailRequest,
  Page,
  PageRequest,
  Profile,
  Provider,
  RecordDetail,
} from '../provider.ts';
import { capabilitiesOf, CARRIED } from '../catalogue/capabilities.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import { CANDIDATES, findByUid, pageOf, type Batch } from '../catalogue/received-record.ts';
import { requireClause } from '../catalogue/translate.ts';
import { withoutAssumptions } from '../catalogue/without-assumptions.ts';
import { toCql, USUAL_INDEXES } from './cql.ts';
import { isDiagnostic, SRU, SruDiagnostic } from './diagnostic.ts';
import { readSearchRetrieve, writeSearchRetrieve } from './messages.ts';
import type { SruSettings, Version } from './settings.ts';

/** Most servers that speak 2.0 speak 1.2 as well, and the reverse is not so. */
const VERSIONS_TO_TRY: readonly Version[] = ['1.2', '2.0', '1.1'];

export class SruProvider implements Provider {
  readonly profile: Profile;
  readonly #settings: SruSettings;
  readonly #http: HttpClient;
  readonly #catalogue: Catalogue<string>;
  /** The versions to try, with the last that worked first. */
  #versions: readonly Version[];

  constructor(settings: SruSettings, periods: Periods) {
    const { indexes, crs, scale, version, recordSchema = 'xml' } = settings;
    this.profile = { formats: [recordSchema] };
    this.#settings = settings;
    this.#http = new HttpClient(settings);
    this.#catalogue = { stated: indexes, assumed: USUAL_INDEXES, crs, scale, periods };
    this.#versions = version ? [version] : VERSIONS_TO_TRY;
  }

  /** Explain records are often empty or out of date, so the way to learn if it can list everything is to try. */
  async describe(signal: AbortSignal): Promise<Capabilities> {
    const catalogue = this.#catalogue;
    const isListable = catalogue.stated.all !== undefined || (await this.#canListEverything(signal));
    const assumed = isListable ? catalogue.assumed : { ...catalogue.assumed, all: [] };
    return capabilitiesOf({ ...catalogue, assumed }, CARRIED, this.#settings);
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

  async #canListEverything(signal: AbortSignal): Promise<boolean> {
    try {
      return (await this.#run(EVERYTHING, 0, 0, signal)).total > 0;
    } catch (error) {
      // A server that is failing has not said that it cannot.
      if (error instanceof SruDiagnostic && !error.transient) return false;
      throw error;
    }
  }

  async #run(query: Query, offset: number, count: number, signal: AbortSignal): Promise<Batch> {
    const ask = (catalogue: Catalogue<string>): Promise<Batch> =>
      this.#inSomeVersion(toCql(requireClause(query, catalogue), catalogue), offset, count, signal);
    try {
      return await ask(this.#catalogue);
    } catch (error) {
      const lacksIndex = isDiagnostic(error, SRU.unsupportedIndex, SRU.unsupportedContextSet);
      const fallback = lacksIndex && withoutAssumptions(query, this.#catalogue);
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
        const batch = readSearchRetrieve(reply.text(), offset, this.#catalogue.periods);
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
