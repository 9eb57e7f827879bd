// Finds which filters a catalogue answers, by asking for records that it has already sent. A filter that it does
// not understand may find nothing without any error, so none is used until it has found such a record.
import { overlaps, padded, type Box } from '../../../core/geo/box.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import { allOf } from '../../../core/query/combine.ts';
import type { Criterion, DateCriterion } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { mapInSlices } from '../../../core/steps.ts';
import type { IsoDate } from '../../../core/time/iso-date.ts';
import { select, textAt } from '../../../core/xml/element.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import type { ReceivedRecord } from '../../families/bibliographic/received-record.ts';
import { bothOrders, EPSG_4326, exchanged } from '../../families/ogc/axis-order.ts';
import { firstThatWorks } from '../../families/ogc/first-that-works.ts';
import { degreesBox } from '../../formats/dataset-extent.ts';
import { unlessRefused } from '../../provider-error.ts';
import type { Results } from './messages.ts';
import type { RecordSchema } from './settings.ts';
import { conditionFor, type Abilities, type DateIndex } from './translate.ts';

/** Whether a catalogue, trusted with an ability, finds a record by criteria that the record meets. */
type Finds = (record: HeritageRecord, criteria: readonly Criterion[], ability: Abilities) => Promise<boolean>;

/** `dct:modified` is the date stamp of an ISO record, and is read as the last revision of a Dublin Core one. */
const DATE_INDEXES: Readonly<Record<RecordSchema, readonly DateIndex[]>> = {
  iso: [
    { target: 'COVERAGE', first: 'apiso:TempExtent_begin', last: 'apiso:TempExtent_end' },
    { target: 'LAST_REVISION', first: 'apiso:RevisionDate', last: 'apiso:RevisionDate' },
    { target: 'METADATA_UPDATE', first: 'dct:modified', last: 'dct:modified' },
  ],
  dc: [{ target: 'LAST_REVISION', first: 'dct:modified', last: 'dct:modified' }],
};
const CLEAR_DEGREES = 1;
const EDGES = ['westBoundLongitude', 'southBoundLatitude', 'eastBoundLongitude', 'northBoundLatitude'];
const RECORDS_READ_FOR_WORDS = 5;

/** @param ask gives the first records that meet a condition, in the order and number of the sample. */
export async function tryFilters(
  sample: readonly ReceivedRecord[],
  { schema, accents }: { readonly schema: RecordSchema; readonly accents: boolean },
  ask: (condition: string) => Promise<Results>,
): Promise<Abilities> {
  const finds: Finds = async (record, criteria, ability) => {
    const condition = conditionFor(allOf(criteria), ability);
    const found = typeof condition === 'string' ? await unlessRefused(ask(condition)) : undefined;
    return found?.records.some((each) => each?.record.uid === record.uid) ?? false;
  };
  const records = sample.map(({ record }) => record);
  const last = records.at(-1);
  const uids = last !== undefined && (await finds(last, [{ kind: 'uid', uid: last.uid }], { uids: true }));
  // Naming the record keeps each further reply to that one record.
  const findsAlone: Finds = (record, criteria, ability) =>
    finds(record, [...criteria, { kind: 'uid', uid: record.uid }], { ...ability, uids });
  const [words, boxes, dates] = await Promise.all([
    tryWords(sample, accents, findsAlone),
    tryBoxes(sample, findsAlone),
    tryDates(records, DATE_INDEXES[schema], findsAlone),
  ]);
  return { uids, words, boxes, dates };
}

/** The days at the ends of one of a record's dates. */
export function daysOf({ dates }: HeritageRecord, target: DateCriterion['target']): IsoDate[] {
  const days = {
    COVERAGE: [dates?.coverage?.from, dates?.coverage?.to],
    LAST_REVISION: [dates?.lastRevision],
    METADATA_UPDATE: [dates?.metadataUpdate],
    INGEST: [dates?.ingest],
  };
  return days[target].filter((day) => day !== undefined);
}

/** The best word is one that its record never has in lower case, as it shows that case is ignored. */
async function tryWords(
  sample: readonly ReceivedRecord[],
  accents: boolean,
  finds: Finds,
): Promise<Abilities['words']> {
  const candidates = sample.slice(0, RECORDS_READ_FOR_WORDS).flatMap((each) => {
    const source = each.source();
    const { title = '', summary = '' } = each.record;
    const opening = `${title} ${summary}`.split(/\s+/, 50).filter((word) => /^[a-z]{4,}$/i.test(word));
    return opening.map((text) => ({
      record: each.record,
      text,
      showsCase: !source.includes(text.toLowerCase()),
    }));
  });
  const chosen = candidates.find(({ showsCase }) => showsCase) ?? candidates[0];
  if (!chosen) return undefined;
  const criterion: Criterion = { kind: 'text', field: 'any', match: 'ALL', text: chosen.text };
  const ways: Abilities['words'][] = accents ? ['wildcards', 'plain'] : ['plain'];
  return firstThatWorks(ways, (words) => finds(chosen.record, [criterion], { words }));
}

/**
 * pycsw indexes only the first of a record's boxes, and so would lose it from a search of another. The record that
 * has most is therefore tried, by its last.
 */
async function tryBoxes(sample: readonly ReceivedRecord[], finds: Finds): Promise<Abilities['boxes']> {
  const located = await mapInSlices(sample, (each) => ({ record: each.record, boxes: boxesOf(each) }));
  for (const { record, boxes } of located.sort((a, b) => b.boxes.length - a.boxes.length)) {
    const box = boxes.at(-1);
    // A box that covers much of the world is found either way round, and so would prove nothing.
    if (!box || overlaps(padded(box, CLEAR_DEGREES), exchanged(box))) continue;
    const criterion: Criterion = { kind: 'area', shape: { type: 'box', box }, relation: 'OVERLAPS' };
    return firstThatWorks(bothOrders(EPSG_4326), (system) => finds(record, [criterion], { boxes: system }));
  }
  return undefined;
}

function boxesOf(received: ReceivedRecord): Box[] {
  const written = select(parseXml(received.source()), '//EX_GeographicBoundingBox').map((box) => {
    const [west, south, east, north] = EDGES.map((edge) => textAt(box, edge));
    return degreesBox(west, south, east, north);
  });
  const boxes = written.length > 1 ? written : [extentIn(received.record, 'WGS84')];
  return boxes.filter((box) => box !== undefined);
}

/** A catalogue may index only one of a record's periods, so the record that has most is tried, at both ends. */
async function tryDates(
  records: readonly HeritageRecord[],
  indexes: readonly DateIndex[],
  finds: Finds,
): Promise<Abilities['dates']> {
  const byPeriods = [...records].sort((a, b) => b.spans.length - a.spans.length);
  const trials = indexes.map(async (index) => {
    const { target } = index;
    const record = byPeriods.find((each) => daysOf(each, target).length > 0);
    if (!record) return [];
    const criteria = daysOf(record, target).map((date): Criterion => ({
      kind: 'date',
      target,
      operator: 'EQUALS',
      date,
    }));
    return (await finds(record, criteria, { dates: [index] })) ? [index] : [];
  });
  return (await Promise.all(trials)).flat();
}
