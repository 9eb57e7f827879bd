// Searches a Heritage Exchange Protocol (HEEP) service. capabilities.ts says what the service can be asked,
// translate.ts translates a query, connection.ts sends the requests, and messages/ holds their XML.
import { LRUCache } from 'lru-cache';
import { quote } from '../../../core/input-error.ts';
import { conjunctsOf, criteriaOf, isEverything, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { inSlices } from '../../../core/steps.ts';
import { fold } from '../../../core/text/words.ts';
import { writeXml } from '../../../core/xml/write-xml.ts';
import { inBatches } from '../../transport/in-batches.ts';
import { ProviderError } from '../../provider-error.ts';
import type {
  Capabilities,
  DetailRequest,
  Page,
  PageRequest,
  Profile,
  Provider,
  RecordDetail,
  Visitor,
} from '../../provider.ts';
import { FittingPage } from '../../transport/large-replies.ts';
import { capabilitiesOf, layoutOf } from './capabilities.ts';
import { CombinedDatasets, identityOf, type DatasetSummary, type FoundItem } from './combined-datasets.ts';
import { Connection, type Peer, type DatasetRequest } from './connection.ts';
import { filterOf } from './translate.ts';
import type { ServedDataset } from './messages/read-service.ts';
import { readData, readSummary, type Item, type Summary } from './messages/replies.ts';
import type { HeepSettings } from './settings.ts';

/** Other registers' numbers share the identifier element, so one number may find a few records. */
const LOOKUP_LIMIT = 50;
/** The number of datasets is limited because each one costs a request for every page. */
const MAX_DATASETS = 30;
/** A search that has been forgotten is read again from its start. */
const REMEMBERED_SEARCHES = { max: 100, ttl: 10 * 60_000 };
/** In a cursor, this parts the datasets' counts from the mark of the place that their combined list has reached. */
const BEFORE_MARK = '@';

/** What the requests of one call share. */
interface Call extends Peer {
  readonly datasets: readonly ServedDataset[];
  readonly visitor: Visitor;
  readonly signal: AbortSignal;
}

/** A Heritage Exchange Protocol service. Several datasets are searched as one list, each after the last. */
export class HeepProvider implements Provider {
  readonly profile: Profile = {};
  readonly #pageSize = new FittingPage();
  readonly #settings: HeepSettings;
  readonly #connection: Connection;
  /** The searches of several datasets that are part read, by their tokens. */
  readonly #unfinished = new LRUCache<string, CombinedDatasets>(REMEMBERED_SEARCHES);

  constructor(settings: HeepSettings) {
    this.#settings = settings;
    this.#connection = new Connection(settings);
  }

  async describe(signal: AbortSignal): Promise<Capabilities> {
    const peer = await this.#connection.refresh(signal);
    return capabilitiesOf(peer, this.#datasetsOf(peer), this.#settings);
  }

  search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    return this.#pageSize.fetch(request.count, (count) => this.#search({ ...request, count }, signal));
  }

  async details({ uids, visitor }: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null)[]> {
    const call = await this.#begin(visitor, signal);
    return Promise.all(uids.map(async (uid) => (await this.#lookUp(uid, call))[0] ?? null));
  }

  close(): Promise<void> {
    return this.#connection.close();
  }

  async #search(request: PageRequest, signal: AbortSignal): Promise<Page> {
    const { query, offset, count, visitor } = request;
    const call = await this.#begin(visitor, signal);
    if (query.kind === 'uid') {
      const found = await this.#lookUp(query.uid, call);
      return {
        total: found.length,
        records: found.slice(offset, offset + count).map(({ record }) => record),
      };
    }
    const local = call.datasets.filter(({ hasLocalGrid }) => hasLocalGrid);
    const caveats = criteriaOf(query).some(({ kind }) => kind === 'area') ? local.map(cannotBePlaced) : [];
    const needsPosition = conjunctsOf(query).some(({ kind }) => kind === 'area');
    const searched = call.datasets.filter((dataset) => !(needsPosition && local.includes(dataset)));
    const page = await this.#page(request, searched, call);
    return caveats.length > 0 ? { ...page, caveats: [...caveats, ...(page.caveats ?? [])] } : page;
  }

  async #begin(visitor: Visitor, signal: AbortSignal): Promise<Call> {
    const peer = await this.#connection.peer(signal);
    return { ...peer, datasets: this.#datasetsOf(peer), visitor, signal };
  }

  #datasetsOf({ service: { datasets, operations } }: Peer): readonly ServedDataset[] {
    const wanted = this.#settings.dataset;
    const chosen = datasets.filter(({ title = '' }) => wanted === undefined || fold(title) === fold(wanted));
    const titles = datasets.map(({ title = '' }) => quote(title)).join(', ') || 'none';
    if (!operations.getData) throw new ProviderError('The provider does not offer GetData.');
    if (chosen.length === 0) {
      throw new ProviderError(`The provider has no dataset ${quote(wanted ?? '')}. It has ${titles}.`);
    }
    if (chosen.length > 1 && (!operations.getQuerySummary || chosen.length > MAX_DATASETS)) {
      throw new ProviderError(
        `The provider's datasets cannot be searched together. Set "dataset" to one of ${titles}.`,
      );
    }
    return chosen;
  }

  async #page(request: PageRequest, datasets: readonly ServedDataset[], call: Call): Promise<Page> {
    const { query, offset, count, cursor } = request;
    const [counts, mark] = cursor?.split(BEFORE_MARK) ?? [];
    const [first] = datasets;
    if (first && !call.service.operations.getQuerySummary) {
      const items = await this.#items(query, first, offset, count, call);
      // With no count, matches that end just at maxLimit cannot be told from matches that were cut off there.
      const stopped = count > 0 && items.length === 0 && offset === maxLimitOf(call, first);
      return { ...pageOf(items), limit: stopped ? offset : undefined };
    }
    const summaries =
      summariesIn(counts, datasets, call) ??
      (await inBatches(datasets, (dataset) => this.#summary(query, dataset, call)));
    const matching = summaries.filter((summary) => summary.count > 0);
    const [only, another] = matching;
    if (!only) return { total: 0, ...pageOf([]) };
    if (!another) {
      return {
        ...(await this.#pageOfOne(request, only, call)),
        cursor: cursorOf(summaries),
        goesByOffset: true,
      };
    }
    const page = await this.#pageOfSeveral({ ...request, cursor: mark }, matching, call);
    return { ...page, cursor: [cursorOf(summaries), page.cursor].join(BEFORE_MARK) };
  }

  async #pageOfOne(
    { query, offset, count }: PageRequest,
    summary: DatasetSummary,
    call: Call,
  ): Promise<Page> {
    const { dataset, count: total, available = total, maxLimit } = summary;
    const wanted = Math.min(count, available - offset);
    const items = wanted > 0 ? await this.#items(query, dataset, offset, wanted, call) : [];
    // Some services may take maxLimit for the most that a search gives, and not the most in one reply.
    const stopped = wanted > 0 && items.length === 0 && offset >= maxLimit;
    const limit = stopped ? offset : available;
    return { total, ...pageOf(items), limit: limit < total ? limit : undefined };
  }

  /** The cursor that it takes and gives is the list's mark. */
  async #pageOfSeveral(
    request: PageRequest,
    summaries: readonly DatasetSummary[],
    call: Call,
  ): Promise<Page> {
    const { query, token, offset, count, cursor } = request;
    const remembered = this.#unfinished.get(token);
    // It is taken out while it is in use, so that a call that fails leaves nothing half done.
    this.#unfinished.delete(token);
    const list = remembered?.offset === offset ? remembered : new CombinedDatasets(summaries);
    const read = (dataset: ServedDataset, start: number, most: number): Promise<FoundItem[]> =>
      this.#items(query, dataset, start, most, call);
    await list.skipTo(offset, cursor, read);
    const items = await list.page(count, read);
    if (!list.hasEnded) this.#unfinished.set(token, list);
    return { ...pageOf(items), ...list.standing, cursor: list.mark };
  }

  async #summary(query: Query, dataset: ServedDataset, call: Call): Promise<DatasetSummary> {
    const question = requestFor(query, dataset, call);
    const reply = await this.#connection.ask('getQuerySummary', question, call.visitor, call.signal);
    return {
      dataset,
      maxLimit: maxLimitOf(call, dataset),
      ...(reply ? readSummary(reply, call.dialect) : { count: 0 }),
    };
  }

  async #items(
    query: Query,
    dataset: ServedDataset,
    offset: number,
    count: number,
    call: Call,
  ): Promise<FoundItem[]> {
    const limit = Math.min(count, maxLimitOf(call, dataset));
    const resultSet = { ...layoutOf(call, dataset), start: offset + call.dialect.firstRecord, limit };
    const question = { ...requestFor(query, dataset, call), resultSet };
    const reply = await this.#connection.ask('getData', question, call.visitor, call.signal);
    const items = reply ? await inSlices(readData(reply, limit), call.signal) : [];
    return items.map(({ record, element }) => ({
      element,
      sent: record,
      record: record && asServed(record, dataset, call),
    }));
  }

  /** The records with a number, which may be given with its dataset or without. */
  async #lookUp(uid: string, call: Call): Promise<RecordDetail[]> {
    const named = call.datasets.filter((dataset) => uid.startsWith(prefixOf(dataset, call)));
    const found = await inBatches(named.length > 0 ? named : call.datasets, async (dataset) => {
      const prefix = prefixOf(dataset, call);
      const own = named.length > 0 ? uid.slice(prefix.length) : uid;
      const items = await this.#items({ kind: 'uid', uid: own }, dataset, 0, LOOKUP_LIMIT, call);
      return items.flatMap(({ record, sent, element }) =>
        sent && record?.uid === prefix + own ? [{ record, identity: identityOf(sent), element }] : [],
      );
    });
    return found
      .flat()
      .filter((item, index, all) => all.findIndex(({ identity }) => identity === item.identity) === index)
      .map(({ record, element }) => ({ record, source: writeXml(element) }));
  }
}

/** A page hands its counts on to the next, which then need not ask for them again. */
function cursorOf(summaries: readonly Summary[]): string {
  return summaries.map(({ count, available = count }) => `${count}/${available}`).join();
}

function summariesIn(
  cursor: string | undefined,
  datasets: readonly ServedDataset[],
  peer: Peer,
): DatasetSummary[] | undefined {
  const pairs = cursor?.split(',').map((pair) => pair.split('/').map(Number));
  if (pairs?.length !== datasets.length) return undefined;
  return datasets.map((dataset, index) => {
    const [count = 0, available] = pairs[index] ?? [];
    return { dataset, count, available, maxLimit: maxLimitOf(peer, dataset) };
  });
}

function requestFor(query: Query, dataset: ServedDataset, { dialect }: Peer): DatasetRequest {
  const filter = filterOf(query, dialect, dataset);
  if (!filter) throw new ProviderError('The provider cannot take this search.', { unsupported: true });
  return { dataset: dataset.title, filter: isEverything(query) ? undefined : filter };
}

function maxLimitOf({ service }: Peer, dataset: ServedDataset): number {
  return Math.min(service.maxLimit ?? Infinity, dataset.maxLimit ?? Infinity);
}

/** Two datasets may use the same numbers, so records searched together are known by both. */
function prefixOf({ title = '' }: ServedDataset, { datasets }: Call): string {
  return datasets.length > 1 ? `${title}:` : '';
}

function asServed(record: HeritageRecord, dataset: ServedDataset, call: Call): HeritageRecord {
  const { location, bounds } = dataset.hasLocalGrid ? { location: undefined, bounds: undefined } : record;
  const { accuracy = 0 } = dataset;
  const isBlurred = location && accuracy > (location.precision ?? 0);
  return {
    ...record,
    uid: prefixOf(dataset, call) + record.uid,
    location: isBlurred ? { ...location, precision: accuracy } : location,
    bounds,
  };
}

function cannotBePlaced({ title = '' }: ServedDataset): string {
  return `The dataset ${quote(title)} gives positions only on a grid of its own, so could not be searched by area.`;
}

function pageOf(items: readonly Item[]): Pick<Page, 'records' | 'unreadable'> {
  const records = items.flatMap((item) => item.record ?? []);
  return { records, unreadable: items.length - records.length };
}
