import { mapMatches, placesOf } from '../../../catalogue/matches.ts';
import { allOf, not } from '../../../core/query/combine.ts';
import type { Query } from '../../../core/query/query.ts';
import { makeRecord, type HeritageRecord } from '../../../core/record.ts';
import { inSlices, mapInSlices } from '../../../core/steps.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { prewritten, writeXml } from '../../../core/xml/write-xml.ts';
import { writeDif } from '../../../providers/formats/dif.ts';
import { writeDublinCore } from '../../../providers/formats/dublin-core.ts';
import { writeIso19139 } from '../../../providers/formats/iso19139/write-iso19139.ts';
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
import { GLOBE, nearMissBox, ordered, type Order } from './ordering.ts';
import { boxOf, queryOf } from './query-of.ts';
import { chosen, FORMATS, ORDERS } from './served-lists.ts';

/** The most results in one reply, whatever HowMany says. */
const MAX_RESULTS = 10_000;
const MAX_DOCUMENTS = 1000;

const WRITERS: Readonly<Record<(typeof FORMATS)[number], (record: HeritageRecord) => XmlElement>> = {
  ISO19115: writeIso19139,
  'MEDIN_v2.3.1': writeIso19139,
  'DIF_v9.4': writeDif,
  DC: writeDublinCore,
};

export interface Call {
  readonly dataset: Dataset;
  readonly level: UserLevel;
  readonly dialect: Dialect;
  readonly lists: Lists;
  readonly signal: AbortSignal;
}

export async function doSearch(request: SearchCriteria & Retrieval, call: Call): Promise<Outcome> {
  const { dataset, dialect, lists, signal } = call;
  const detail = chosen('RecordDetail', request.detail ?? 'id', ['id', 'brief', 'summary', 'full']);
  const sourceOf = writerOf(request.format);
  const most = detail === 'full' ? MAX_DOCUMENTS : MAX_RESULTS;
  const { start = 1, howMany = Infinity } = request;
  if (!(start >= 1 && howMany >= 0 && Number.isInteger(start) && Math.floor(howMany) === howMany)) {
    throw badRequest('Start and HowMany must be whole numbers, and Start counts from 1.');
  }
  const orders = request.orderBy
    .slice(0, ORDERS.length)
    .map(({ field, direction = 'descending' }): Order => ({
      field: chosen('OrderByField', field, ORDERS),
      descending: chosen('OrderByDirection', direction, ['ascending', 'descending']) === 'descending',
    }));

  const query = searchInOrder(request, orders, dialect, lists);
  const sought = { query, box: request.spatial ? boxOf(request.spatial) : GLOBE };
  const matches = await dataset.searchInSlices(query, call.level, signal);
  const page = placesOf(matches, start - 1, Math.min(howMany, most));
  const documents = await inTurn(orders.length === 0 ? page.length : matches.available, signal, async () => {
    const ordering = orders.length === 0 ? undefined : await ordered(matches, orders, sought, signal);
    const write = (record: HeritageRecord, place: number): XmlElement => {
      const source = detail === 'full' ? sourceOf(record) : undefined;
      return prewritten(
        writeResult(dialect, detail, { record, source, orderedBy: ordering?.valuesAt(place) }),
      );
    };
    const places = page.map((place) => ordering?.places[place] ?? place);
    return inSlices(mapMatches(matches, places, write), signal);
  });

  const notes = [
    matches.total > 0 ? 'Search was successful.' : 'Search was successful but found no results.',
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
  const sourceOf = writerOf(format);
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

function writerOf(format: string = FORMATS[0]): (record: HeritageRecord) => string {
  const write = WRITERS[chosen('format', format, FORMATS)];
  return (record) => writeXml(write(record));
}
