// Searches a catalogue over CSW 2.0.2. `describe` takes a sample in the best schema and order, and trials.ts
// finds which filters work. translate.ts then writes each search, and connection.ts sends it.
import type { Periods } from '../../../core/time/periods.ts';
import { pageOf } from '../../families/bibliographic/received-record.ts';
import { PageSize } from '../../families/features/page-size.ts';
import { Counts } from '../../families/ogc/counts.ts';
import { unlessRefused } from '../../provider-error.ts';
import type {
  Capabilities,
  DetailRequest,
  Page,
  PageRequest,
  Provider,
  RecordDetail,
} from '../../provider.ts';
import { capabilitiesOf, caveatsFor, type Findings } from './capabilities.ts';
import { Connection, fetchService } from './connection.ts';
import type { GetRecords, Results } from './messages.ts';
import type { CswSettings, RecordSchema } from './settings.ts';
import { conditionFor } from './translate.ts';
import { tryFilters } from './trials.ts';

const SAMPLE_SIZE = 50;
/** For a catalogue that sends only a few records at once. */
const MOST_SAMPLE_PAGES = 5;
/** A catalogue of this many records can be read through in a few requests. */
const SMALL_CATALOGUE = 500;
const FORMATS: Readonly<Record<RecordSchema, string>> = { iso: 'ISO19139', dc: 'DC' };

/** How every page is asked for. */
type Manner = Pick<GetRecords, 'schema' | 'isSorted'>;

interface Sampled extends Results {
  readonly manner: Manner;
}

interface Catalogue extends Findings {
  readonly manner: Manner;
  readonly pageSize: PageSize;
}

export class CswProvider implements Provider {
  readonly profile = {};
  readonly treatsUsersAlike = true;
  readonly #settings: CswSettings;
  readonly #connection: Connection;
  readonly #counts = new Counts();
  #catalogue: Catalogue | undefined;

  constructor(settings: CswSettings, periods: Periods) {
    this.#settings = settings;
    this.#connection = new Connection(settings, periods);
  }

  async describe(signal: AbortSignal): Promise<Capabilities> {
    return capabilitiesOf(await this.#study(signal));
  }

  async search(
    { query, token, offset, count, wantsOriginals }: PageRequest,
    signal: AbortSignal,
  ): Promise<Page> {
    const catalogue = this.#catalogue ?? (await this.#study(signal));
    const written = conditionFor(query, catalogue.abilities);
    if (written === false) return { total: 0, records: [] };
    const search = { ...catalogue.manner, condition: written === true ? undefined : written };

    const { records, matched, asked } = await catalogue.pageSize.fetch(
      count,
      signal,
      async (size, until) => ({
        ...(await this.#connection.getRecords({ ...search, offset, count: size, wantsOriginals }, until)),
        asked: size,
      }),
    );
    const hasMatchAt = async (index: number): Promise<boolean> =>
      (await this.#connection.getRecords({ ...search, offset: index, count: 1 }, signal)).records.length > 0;
    const counted = { token, offset, asked, received: records.length, stated: matched };
    const { total, last, caveats } = await this.#counts.judge(counted, hasMatchAt);
    return {
      ...pageOf({ total, records, caveats }, caveatsFor(query, catalogue, this.#settings.accents)),
      last,
    };
  }

  async details({ uids, format }: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null)[]> {
    const { manner } = this.#catalogue ?? (await this.#study(signal));
    const schema = format === FORMATS.dc ? 'dc' : manner.schema;
    return Promise.all(
      uids.map(async (uid) => {
        const found = await this.#connection.getRecordById(uid, schema, signal);
        return found ? { record: found.record, source: found.source() } : null;
      }),
    );
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #study(signal: AbortSignal): Promise<Catalogue> {
    const { accents, timeoutMs, fetchLimit } = this.#settings;
    const { profile, offersIso } = await fetchService(this.#connection, signal);
    const firstPage = await this.#inBestSchema(offersIso, signal);
    const { manner, matched = Infinity } = firstPage;
    const records = [...firstPage.records, ...(await this.#restOfSample(firstPage, signal))];
    const sample = records.filter((each) => each !== undefined);
    const size = {
      isWhole: sample.length >= matched,
      isSmall: matched <= Math.min(SMALL_CATALOGUE, fetchLimit),
    };
    const abilities = await tryFilters(sample, { schema: manner.schema, accents, ...size }, (condition) =>
      this.#connection.getRecords({ ...manner, condition, offset: 0, count: records.length }, signal),
    );
    this.#catalogue = {
      profile: { ...profile, formats: [...new Set([FORMATS[manner.schema], FORMATS.dc])] },
      sample: sample.map(({ record }) => record),
      abilities,
      manner,
      pageSize: new PageSize(timeoutMs),
    };
    return this.#catalogue;
  }

  /** ISO 19139 says far more than Dublin Core, but a catalogue may leave out the records that it cannot give in it. */
  async #inBestSchema(offersIso: boolean, signal: AbortSignal): Promise<Sampled> {
    const { recordSchema } = this.#settings;
    if (recordSchema ?? !offersIso) return this.#sample(recordSchema ?? 'dc', signal);
    const [iso, dc] = await Promise.all([
      unlessRefused(this.#sample('iso', signal)),
      unlessRefused(this.#sample('dc', signal)),
    ]);
    const readable = ({ records }: Sampled): number => records.filter(Boolean).length;
    const isoLoses = iso && dc && ((iso.matched ?? 0) < (dc.matched ?? 0) || readable(iso) < readable(dc));
    // If both were refused, asking again gives the catalogue's own reason.
    return (isoLoses ? dc : iso) ?? dc ?? this.#sample('dc', signal);
  }

  async #restOfSample(
    { manner, records, matched = 0 }: Sampled,
    signal: AbortSignal,
  ): Promise<Results['records']> {
    const count = records.length;
    const offsets = Array.from({ length: MOST_SAMPLE_PAGES - 1 }, (_, page) => (page + 1) * count).filter(
      (offset) => offset > 0 && offset < Math.min(matched, SAMPLE_SIZE),
    );
    const pages = await Promise.all(
      offsets.map((offset) =>
        unlessRefused(this.#connection.getRecords({ ...manner, offset, count }, signal)),
      ),
    );
    return pages.flatMap((page) => page?.records ?? []);
  }

  /** A catalogue that cannot sort is read in its own order, and the gateway notices if that shifts between pages. */
  async #sample(schema: RecordSchema, signal: AbortSignal): Promise<Sampled> {
    const count = Math.min(SAMPLE_SIZE, this.#settings.pageSize ?? Infinity);
    const ask = async (manner: Manner): Promise<Sampled> => ({
      ...(await this.#connection.getRecords({ ...manner, offset: 0, count }, signal)),
      manner,
    });
    const sorted = await unlessRefused(ask({ schema, isSorted: true }));
    return sorted && sorted.records.length > 0 ? sorted : ask({ schema, isSorted: false });
  }
}
