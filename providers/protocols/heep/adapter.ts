// Searches a Heritage Exchange Protocol (HEEP) service. capabilities.ts says what the service can be asked,
// filters.ts translates a query, connection.ts sends the requests, and messages/ holds their XML.
import { quote } from '../../../core/input-error.ts';
import { isEverything, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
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
import { capabilitiesOf, layoutOf } from './capabilities.ts';
import { Connection, type Peer, type DatasetRequest } from './connection.ts';
import { filterOf } from './filters.ts';
import type { ServedDataset } from './messages/read-service.ts';
import { readData, readSummary, type Item, type Summary } from './messages/replies.ts';
import type { HeepSettings } from './settings.ts';

/** Other registers' numbers share the identifier element, so one number may find a few records. */
const LOOKUP_LIMIT = 50;
/** The number of datasets is limited because each one costs a request for every page. */
const MAX_DATASETS = 30;

/** What the requests of one call share. */
interface Call extends Peer {
  readonly datasets: readonly ServedDataset[];
  readonly visitor: Visitor;
  readonly signal: AbortSignal;
}

interface DatasetSummary extends Summary {
  readonly dataset: ServedDataset;
}

/** A Heritage Exchange Protocol service. Several datasets are searched as one list, each after the last. */
export class HeepProvider implements Provider {
  readonly profile: Profile = {};
  readonly #settings: HeepSettings;
  readonly #connection: Connection;

  constructor(settings: HeepSettings) {
    this.#settings = settings;
    this.#connection = new Connection(settings);
  }

  async describe(signal: AbortSignal): Promise<Capabilities> {
    const peer = await this.#connection.refresh(signal);
    return capabilitiesOf(peer, this.#datasetsOf(peer), this.#settings);
  }

  async search({ query, offset, count, cursor, visitor }: PageRequest, signal: AbortSignal): Promise<Page> {
    const call = await this.#begin(visitor, signal);
    if (query.kind === 'uid') {
      const found = await this.#lookUp(query.uid, call);
      return {
        total: found.length,
        records: found.slice(offset, offset + count).map(({ record }) => record),
      };
    }
    const [first] = call.datasets;
    if (first && !call.service.operations.getQuerySummary) {
      return pageOf(await this.#items(query, first, offset, count, call));
    }

    const summaries =
      summariesIn(cursor, call) ??
      (await inBatches(call.datasets, (dataset) => this.#summary(query, dataset, call)));
    const items: (Item | undefined)[] = [];
    let before = 0;
    for (const { dataset, count: matches, available = matches } of summaries) {
      const start = offset + items.length - before;
      const wanted = Math.min(count - items.length, available - start);
      before += available;
      if (wanted <= 0) continue;
      const some = await this.#items(query, dataset, start, wanted, call);
      // A dataset may send fewer records than it counted. The missing ones are reported as unreadable, so
      // that paging still reaches the datasets after it.
      const isGap = some.length === 0 && dataset !== call.datasets.at(-1);
      items.push(...(isGap ? Array<undefined>(wanted).fill(undefined) : some));
      if (!isGap && some.length < wanted) break;
    }
    const total = summaries.reduce((sum, summary) => sum + summary.count, 0);
    // Some services may take maxLimit for the most that a search gives, and not the most in one reply.
    const maxLimit = maxLimitOf(call, call.datasets.at(-1));
    const stopped = count > 0 && items.length === 0 && offset < before && offset >= maxLimit;
    const limit = stopped ? offset : before < total ? before : undefined;
    return { total, ...pageOf(items), limit, cursor: cursorOf(summaries) };
  }

  async details({ uids, visitor }: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null)[]> {
    const call = await this.#begin(visitor, signal);
    return Promise.all(uids.map(async (uid) => (await this.#lookUp(uid, call))[0] ?? null));
  }

  close(): Promise<void> {
    return this.#connection.close();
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

  async #summary(query: Query, dataset: ServedDataset, call: Call): Promise<DatasetSummary> {
    const question = requestFor(query, dataset, call);
    const reply = await this.#connection.ask('getQuerySummary', question, call.visitor, call.signal);
    return { dataset, ...(reply ? readSummary(reply, call.dialect) : { count: 0 }) };
  }

  async #items(
    query: Query,
    dataset: ServedDataset,
    offset: number,
    count: number,
    call: Call,
  ): Promise<Item[]> {
    const limit = Math.min(count, maxLimitOf(call, dataset));
    const resultSet = { ...layoutOf(call, dataset), start: offset + call.dialect.firstRecord, limit };
    const question = { ...requestFor(query, dataset, call), resultSet };
    const reply = await this.#connection.ask('getData', question, call.visitor, call.signal);
    return (reply ? readData(reply) : [])
      .slice(0, limit)
      .map(({ record, element }) => ({ element, record: record && asServed(record, dataset, call) }));
  }

  /** The records with a number, which may be given with its dataset or without. */
  async #lookUp(uid: string, call: Call): Promise<RecordDetail[]> {
    const named = call.datasets.filter((dataset) => uid.startsWith(prefixOf(dataset, call)));
    const found = await inBatches(named.length > 0 ? named : call.datasets, async (dataset) => {
      const prefix = prefixOf(dataset, call);
      const own = named.length > 0 ? uid.slice(prefix.length) : uid;
      const items = await this.#items({ kind: 'uid', uid: own }, dataset, 0, LOOKUP_LIMIT, call);
      return items.flatMap(({ record, element }) =>
        record?.uid === prefix + own ? [{ record, source: writeXml(element) }] : [],
      );
    });
    return found.flat();
  }
}

/** A page hands its counts on to the next, which then need not ask for them again. */
function cursorOf(summaries: readonly Summary[]): string {
  return summaries.map(({ count, available = count }) => `${count}/${available}`).join();
}

function summariesIn(cursor: string | undefined, { datasets }: Call): DatasetSummary[] | undefined {
  const pairs = cursor?.split(',').map((pair) => pair.split('/').map(Number));
  if (pairs?.length !== datasets.length) return undefined;
  return datasets.map((dataset, index) => {
    const [count = 0, available] = pairs[index] ?? [];
    return { dataset, count, available };
  });
}

function requestFor(query: Query, dataset: ServedDataset, { dialect }: Peer): DatasetRequest {
  const filter = filterOf(query, dialect, dataset);
  if (!filter) throw new ProviderError('The provider cannot take this search.', { unsupported: true });
  return { dataset: dataset.title, filter: isEverything(query) ? undefined : filter };
}

function maxLimitOf({ service }: Peer, dataset: ServedDataset | undefined): number {
  return Math.min(service.maxLimit ?? Infinity, dataset?.maxLimit ?? Infinity);
}

/** Two datasets may use the same numbers, so records searched together are known by both. */
function prefixOf({ title = '' }: ServedDataset, { datasets }: Call): string {
  return datasets.length > 1 ? `${title}:` : '';
}

function asServed(record: HeritageRecord, dataset: ServedDataset, call: Call): HeritageRecord {
  const { location } = record;
  const { accuracy = 0 } = dataset;
  const isBlurred = location && accuracy > (location.precision ?? 0);
  return {
    ...record,
    uid: prefixOf(dataset, call) + record.uid,
    location: isBlurred ? { ...location, precision: accuracy } : location,
  };
}

function pageOf(items: readonly (Item | undefined)[]): Pick<Page, 'records' | 'unreadable'> {
  const records = items.flatMap((item) => item?.record ?? []);
  return { records, unreadable: items.length - records.length };
}
