// The provider that ArcGIS, OGC API Features and WFS share. It reads a layer (feature-service.ts), recognises its
// columns (feature-table.ts), tests what the server does correctly (try-layer.ts), and then pages through it.
import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Query } from '../../../core/query/query.ts';
import { giveWay, mapInSlices } from '../../../core/steps.ts';
import { ProviderError } from '../../provider-error.ts';
import type {
  Capabilities,
  DetailRequest,
  Page,
  PageRequest,
  Provider,
  RecordDetail,
} from '../../provider.ts';
import type { Feature, FeatureService, PagePlace } from './feature-service.ts';
import { FeatureTable } from './feature-table.ts';
import { joinParts, keepsAll, SentRecords, type Keeps, type Part } from './record-parts.ts';
import { lastRowOf, select, selectAfter, type RowPlace } from './select-rows.ts';
import type { FeatureSettings } from './settings.ts';
import { tryLayer } from './try-layer.ts';

const SCAN_PAGE_SIZE = 500;
/**
 * Once rows have been joined, a cursor starts with how many, as the service's offset is that much further on. The mark
 * of the last row may come next, and then the service's own cursor.
 */
const JOINED_ROWS = /^(\d+)(?:@(\w+))?\+(.*)$/s;
const IDS_REMEMBERED = 50_000;
/** The first search waits for the trials within its own deadline, so they get only this share of it. */
const TRIAL_SHARE_OF_TIMEOUT = 0.25;

/** A provider made from a table of features, whichever protocol serves it. */
export class FeatureProvider implements Provider {
  readonly profile = {};
  readonly treatsUsersAlike = true;
  readonly #service: FeatureService;
  readonly #settings: FeatureSettings;
  /**
   * The feature id of each uid seen lately. It is kept only for a service that cannot search by uid, where
   * finding a record would otherwise mean reading the whole layer.
   */
  #ids: LRUCache<string, string> | undefined;
  #table: FeatureTable | undefined;
  readonly #sent = new SentRecords();
  /** Whether a record has been seen to take several rows. The service's counts are then of no use. */
  #hasParts = false;

  constructor(service: FeatureService, settings: FeatureSettings) {
    this.#service = service;
    this.#settings = settings;
  }

  async describe(signal: AbortSignal): Promise<Capabilities> {
    return (await this.#readTable(signal)).capabilities();
  }

  async search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    const { query, keeps = keepsAll, wantsEachRow, ...place } = request;
    const table = this.#table ?? (await this.#readTable(signal));
    const [, count = '0', lastRow, cursor = place.cursor] = JOINED_ROWS.exec(place.cursor ?? '') ?? [];
    const rowPlace = { ...place, offset: place.offset + Number(count), cursor: cursor || undefined, lastRow };
    const page = wantsEachRow
      ? await rowsFrom(table, query, place, signal)
      : await this.#recordsFrom(table, { query, keeps }, rowPlace, Number(count), signal);
    const foundAny = place.offset + page.records.length > 0;
    const caveats = [...(page.caveats ?? []), ...table.caveats(query, foundAny)];
    return { ...page, caveats: caveats.length > 0 ? caveats : undefined };
  }

  async details({ uids }: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null)[]> {
    const table = this.#table ?? (await this.#readTable(signal));
    return Promise.all(uids.map((uid) => this.#detail(table, uid, signal)));
  }

  close(): Promise<void> {
    return this.#service.close();
  }

  /** The next page of records. `place` counts rows, of which `joinedBefore` were joined to other rows. */
  async #recordsFrom(
    table: FeatureTable,
    { query, keeps }: { query: Query; keeps: Keeps },
    place: RowPlace,
    joinedBefore: number,
    signal: AbortSignal,
  ): Promise<Page> {
    const selected = await selectAfter(table.layer, table.selection(query), place, signal);
    const { features, ...page } = selected;
    const parts = await partsOf(table, features, signal);
    const joined = joinParts(parts, keeps);
    this.#hasParts ||= joined.length < parts.length;
    const unsent = this.#hasParts ? this.#sent.withoutFurtherParts(place.token, joined, keeps) : joined;
    for (const { id, record } of unsent) if (id !== undefined) this.#ids?.set(record.uid, id);
    const records = unsent.map(({ record }) => record);
    const joinedRows = joinedBefore + parts.length - records.length;
    if (!this.#hasParts) return { ...page, records };

    const { unreadable = 0, total: rows = Infinity } = page;
    const offset = place.offset + parts.length + unreadable;
    const last = page.last === true || offset >= rows || offset === place.offset;
    const lastRow = lastRowOf(selected);
    // The gateway would take a page of no records for the end.
    if (records.length + unreadable === 0 && !last) {
      const next = await this.#recordsFrom(
        table,
        { query, keeps },
        { ...place, offset, cursor: page.cursor, beginsEarly: false, lastRow },
        joinedRows,
        signal,
      );
      return { ...next, caveats: [...(page.caveats ?? []), ...(next.caveats ?? [])] };
    }
    const total = last && page.total !== undefined ? page.total - joinedRows : undefined;
    const cursor = `${joinedRows}${lastRow ? `@${lastRow}` : ''}+${page.cursor ?? ''}`;
    return { ...page, records, total, last, cursor, goesByOffset: false };
  }

  async #readTable(signal: AbortSignal): Promise<FeatureTable> {
    const untried = new FeatureTable(await this.#service.describe(signal), this.#settings);
    const patienceMs = Math.ceil(this.#settings.timeoutMs * TRIAL_SHARE_OF_TIMEOUT);
    const abilities = await tryLayer(untried, this.#table?.abilities, patienceMs, signal);
    await giveWay(signal);
    const table = untried.withAbilities(abilities);
    const canSearchByUid = table.capabilities().offer({ kind: 'uid', uid: '1' }) !== undefined;
    if (!canSearchByUid) this.#ids ??= new LRUCache({ max: IDS_REMEMBERED });
    this.#hasParts ||= table.hasParts();
    this.#table = table;
    return table;
  }

  async #detail(table: FeatureTable, uid: string, signal: AbortSignal): Promise<RecordDetail | null> {
    for await (const feature of this.#candidates(table, uid, signal)) {
      await giveWay(signal);
      const record = table.record(feature);
      if (record.uid !== uid) continue;
      const { source } = feature;
      return { record, source: typeof source === 'string' ? source : JSON.stringify(source) };
    }
    return null;
  }

  /** The features that may have this uid: first the one remembered for it, then those that a search finds. */
  async *#candidates(table: FeatureTable, uid: string, signal: AbortSignal): AsyncGenerator<Feature> {
    const { layer } = table;
    const id = this.#ids?.get(uid);
    const remembered = id === undefined ? undefined : await layer.feature(id, signal);
    if (remembered) {
      table.noticeColumns([remembered]);
      yield remembered;
    }

    const { pageSize = SCAN_PAGE_SIZE, fetchLimit } = this.#settings;
    const selection = table.selection({ kind: 'uid', uid });
    let place: PagePlace = {
      token: randomUUID(),
      offset: 0,
      count: Math.min(pageSize, layer.maxPageSize ?? Infinity),
    };
    while (place.offset < fetchLimit) {
      const { features, cursor, last, total = Infinity } = await select(layer, selection, place, signal);
      table.noticeColumns(features);
      yield* features;
      place = { ...place, offset: place.offset + features.length, cursor };
      if (last || features.length === 0 || place.offset >= total) return;
    }
    const limit = fetchLimit.toLocaleString('en-GB');
    const message = `The provider cannot look a record up by its reference, and this one is not among its first ${limit}.`;
    throw new ProviderError(message, { unsupported: true });
  }
}

/** The next page, with a record for each row. */
async function rowsFrom(
  table: FeatureTable,
  query: Query,
  place: PagePlace,
  signal: AbortSignal,
): Promise<Page> {
  const { features, ...page } = await select(table.layer, table.selection(query), place, signal);
  const parts = await partsOf(table, features, signal);
  return { ...page, records: parts.map(({ id, record }) => ({ ...record, rowId: id })) };
}

async function partsOf(
  table: FeatureTable,
  features: readonly Feature[],
  signal: AbortSignal,
): Promise<Part[]> {
  await giveWay(signal);
  table.noticeColumns(features);
  return mapInSlices(features, (feature) => ({ id: feature.id, record: table.record(feature) }), signal);
}
