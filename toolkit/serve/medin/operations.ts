import { mapMatches, placesOf, type Matches } from '../../../catalogue/matches.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import type { Query } from '../../../core/query/query.ts';
import { makeRecord, type HeritageRecord } from '../../../core/record.ts';
import { inSlices, mapInSlices } from '../../../core/steps.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { prewritten } from '../../../core/xml/write-xml.ts';
import type { Dialect } from '../../../providers/protocols/medin/dialect.ts';
import type { Lists } from '../../../providers/protocols/medin/lists.ts';
import type {
  Present,
  Retrieval,
  SearchCriteria,
} from '../../../providers/protocols/medin/messages/requests.ts';
import { writeResult, type Outcome } from '../../../providers/protocols/medin/messages/write-replies.ts';
import { badRequest } from '../bad-request.ts';
import type { Dataset } from '../../dataset.ts';
import { inTurn } from '../large-pages.ts';
import { presenterOf } from './formats.ts';
import { GLOBE, nearMissBox, ordered, ordersOf, type Order } from './ordering.ts';
import type { Popularity } from './popularity.ts';
import { boxOf, queryOf } from './query-of.ts';
import { chosen, isSameScope } from './served-lists.ts';

/** The most results in one reply, whatever HowMany says. */
const MAX_RESULTS = 10_000;
const MAX_DOCUMENTS = 1000;

export interface Call {
  readonly dataset: Dataset;
  readonly level: UserLevel;
  readonly dialect: Dialect;
  readonly lists: Lists;
  readonly popularity: Popularity;
  readonly signal: AbortSignal;
}

export async function doSearch(request: SearchCriteria & Retrieval, call: Call): Promise<Outcome> {
  const { dialect, lists, popularity, signal } = call;
  const detail = chosen('RecordDetail', request.detail ?? 'id', ['id', 'brief', 'summary', 'full']);
  const sourceOf = presenterOf(request.format);
  const most = detail === 'full' ? MAX_DOCUMENTS : MAX_RESULTS;
  const { start = 1, howMany = Infinity } = request;
  if (!(start >= 1 && howMany >= 0 && Number.isInteger(start) && Math.floor(howMany) === howMany)) {
    throw badRequest('Start and HowMany must be whole numbers, and Start counts from 1.');
  }
  const orders = ordersOf(request.orderBy);

  // The specification puts its filter on the original format among the criteria for retrieval.
  const isFilter = dialect === 'draft' && detail !== 'full';
  const originalFormat = request.originalFormat ?? (isFilter ? request.format : undefined);
  const query = searchInOrder({ ...request, originalFormat }, orders, dialect, lists);
  const sought = { query, box: request.spatial ? boxOf(request.spatial) : GLOBE, popularity };
  const matches = await searchInScopes(query, request.scopes, call);
  const page = placesOf(matches, start - 1, Math.min(howMany, most));
  const results = await inTurn(orders.length === 0 ? page.length : matches.available, signal, async () => {
    const ordering = orders.length === 0 ? undefined : await ordered(matches, orders, sought, signal);
    const write = (record: HeritageRecord, place: number): { uid: string; document: XmlElement } => {
      const source = detail === 'full' ? sourceOf(record) : undefined;
      const result = { record, source, orderedBy: ordering?.valuesAt(record, place) };
      return { uid: record.uid, document: prewritten(writeResult(dialect, detail, result)) };
    };
    const places = page.map((place) => ordering?.places[place] ?? place);
    return inSlices(mapMatches(matches, places, write, { originals: detail === 'full' }), signal);
  });
  const documents = results.map(({ document }) => document);
  // Counting the pages of a list that is in order of popularity would reorder it while it was being read.
  if (!orders.some(({ field }) => field === 'DatasetResultsetPopularity')) {
    await inSlices(popularity.count(results.map(({ uid }) => uid)));
  }

  const notes = [
    matches.total > 0 ? 'Search was successful.' : 'Search was successful but generated no results.',
    matches.available < matches.total && `Only the first ${matches.available} are handed over.`,
    howMany > most && documents.length === most && `One reply holds ${most}: raise Start for the rest.`,
  ];
  return {
    succeeded: matches.total > 0 || dialect !== 'draft',
    message: notes.filter(Boolean).join(' '),
    hits: matches.total,
    documents,
  };
}

export async function doPresent(
  { ids, format }: Present,
  { dataset, level, dialect, signal }: Call,
): Promise<Outcome> {
  if (ids.length === 0 || ids.length > MAX_DOCUMENTS) {
    throw badRequest(`Give from 1 to ${MAX_DOCUMENTS} DocumentId elements.`);
  }
  const sourceOf = presenterOf(format);
  const present = (uid: string): { isKnown: boolean; document: XmlElement } => {
    const record = dataset.record(uid, level);
    const result = record ? { record, source: sourceOf(record) } : { record: makeRecord({ uid }) };
    return { isKnown: record !== undefined, document: prewritten(writeResult(dialect, 'full', result)) };
  };
  const results = await inTurn(ids.length, signal, () => mapInSlices(ids, present, signal));
  if (!results.some(({ isKnown }) => isKnown)) return { succeeded: false, message: 'No such documents.' };
  const documents = results.map(({ document }) => document);
  return { succeeded: true, message: 'Success', documents };
}

/** A record need be in only one of the scopes. */
function searchInScopes(
  query: Query,
  asked: readonly string[],
  { dataset, level, lists, signal }: Call,
): Promise<Matches> {
  const scopes = asked.map((scope) => chosen('Scope', scope, lists.get('ScopeList')));
  if (scopes.length === 0) return dataset.searchInSlices(query, level, signal);
  if (dataset.scopes) return dataset.scopes.only(scopes).searchInSlices(query, level, signal);
  const isInScope = scopes.some((scope) => isSameScope(scope, dataset.about.id));
  return dataset.searchInSlices(isInScope ? query : anyOf([]), level, signal);
}

/** The specification has both proximity orders change what is found. */
function searchInOrder(
  criteria: SearchCriteria,
  orders: readonly Order[],
  dialect: Dialect,
  lists: Lists,
): Query {
  const { spatial } = criteria;
  const has = (wanted: Order['field']): boolean => orders.some(({ field }) => field === wanted);
  const query = queryOf(criteria, dialect, lists);
  if (has('ProximityNearMiss')) {
    if (!spatial) throw badRequest('ProximityNearMiss needs a SpatialSearch.');
    const others = queryOf({ ...criteria, spatial: { box: GLOBE } }, dialect, lists);
    const box = boxOf(spatial);
    return allOf([others, overlapping(nearMissBox(box)), not(overlapping(box))]);
  }
  return has('Proximity') ? allOf([query, overlapping(GLOBE)]) : query;
}

function overlapping(box: typeof GLOBE): Query {
  return { kind: 'area', shape: { type: 'box', box }, relation: 'OVERLAPS' };
}
