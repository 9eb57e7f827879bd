// Finds which filters a catalogue answers, by asking for records that it has already sent. A filter that it does
// not understand may find nothing without any error, so none is used until it has found such a record.
import { overlaps, padded, type Box } from '../../../core/geo/box.ts';
import { extentsIn } from '../../../core/geo/footprint.ts';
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
import { degreesBoxes } from '../../formats/dataset-extent.ts';
import { unlessRefused } from '../../provider-error.ts';
import type { Results } from './messages.ts';
import type { RecordSchema } from './settings.ts';
import { conditionFor, type Abilities, type DateIndex } from './translate.ts';

/** Whether a catalogue, trusted with an ability, finds a record by criteria that the record meets. */
type Finds = (record: HeritageRecord, criteria: readonly Criterion[], ability: Abilities) => Promise<boolean>;

/** What the trial of a filter on boxes or on periods has shown. */
interface Tried<Ability> {
  readonly ability: Ability;
  /** Some record in the sample has more than one. */
  readonly hasSeveral: boolean;
  /** The trial needed more than a record's first to be indexed. */
  readonly findsEach: boolean;
}

interface Conditions {
  readonly schema: RecordSchema;
  readonly accents: boolean;
  /** The sample is the whole catalogue. */
  readonly isWhole: boolean;
  /** The catalogue can be read through for each search, which is better than a filter that may lose a match. */
  readonly isSmall: boolean;
}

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
/** Further than translate.ts widens a box or a date. */
const [APART_DEGREES, APART_YEARS] = [0.05, 2];
const EDGES = ['westBoundLongitude', 'southBoundLatitude', 'eastBoundLongitude', 'northBoundLatitude'];
const RECORDS_READ_FOR_WORDS = 5;

/** @param ask gives the first records that meet a condition, in the order and number of the sample. */
export async function tryFilters(
  sample: readonly ReceivedRecord[],
  { schema, accents, isWhole, isSmall }: Conditions,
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
  const isSound = ({ hasSeveral, findsEach }: Tried<unknown>): boolean =>
    findsEach || (isWhole && !hasSeveral);
  const mayMiss = { boxes: !isSound(boxes), periods: !isSound(dates) };
  return {
    uids,
    words,
    boxes: mayMiss.boxes && isSmall ? undefined : boxes.ability,
    dates: dates.ability?.filter(({ target }) => !(target === 'COVERAGE' && mayMiss.periods && isSmall)),
    mayMiss,
  };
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
 * pycsw indexes only the first of a record's boxes, and so would lose it from a search of another. A box that lies
 * apart from its record's first is therefore tried, if there is one.
 */
async function tryBoxes(sample: readonly ReceivedRecord[], finds: Finds): Promise<Tried<Abilities['boxes']>> {
  const located = await mapInSlices(sample, (each) => ({ record: each.record, boxes: boxesOf(each) }));
  const candidates = located
    .flatMap(({ record, boxes }) =>
      boxes.map((box) => ({ record, box, isApart: !overlaps(padded(box, APART_DEGREES), boxes[0] ?? box) })),
    )
    // A box that covers much of the world is found either way round, and so would prove nothing.
    .filter(({ box }) => !overlaps(padded(box, CLEAR_DEGREES), exchanged(box)));
  const chosen = candidates.find(({ isApart }) => isApart) ?? candidates[0];
  const hasSeveral = located.some(({ boxes }) => boxes.length > 1);
  if (!chosen) return { ability: undefined, hasSeveral, findsEach: false };
  const criterion: Criterion = {
    kind: 'area',
    shape: { type: 'box', box: chosen.box },
    relation: 'OVERLAPS',
  };
  const ability = await firstThatWorks(bothOrders(EPSG_4326), (boxes) =>
    finds(chosen.record, [criterion], { boxes }),
  );
  return { ability, hasSeveral, findsEach: chosen.isApart };
}

function boxesOf(received: ReceivedRecord): readonly Box[] {
  const written = select(parseXml(received.source()), '//EX_GeographicBoundingBox').flatMap((box) => {
    const [west, south, east, north] = EDGES.map((edge) => textAt(box, edge));
    return degreesBoxes(west, south, east, north);
  });
  return written.length > 1 ? written : extentsIn(received.record, 'WGS84');
}

/** Whether no one of a record's periods could be found by both ends of its coverage. */
function hasPeriodsApart({ dates }: HeritageRecord): boolean {
  const { coverage, runs = [] } = dates ?? {};
  const isNear = (one?: IsoDate, other?: IsoDate): boolean =>
    !one || !other || Math.abs(Number.parseInt(one) - Number.parseInt(other)) <= APART_YEARS;
  return (
    runs.length > 1 && !runs.some(({ from, to }) => isNear(from, coverage?.from) && isNear(to, coverage?.to))
  );
}

/** A catalogue may index only one of a record's periods, so one whose periods lie apart is tried, at both ends. */
async function tryDates(
  records: readonly HeritageRecord[],
  indexes: readonly DateIndex[],
  finds: Finds,
): Promise<Tried<Abilities['dates']>> {
  const apart = records.filter(hasPeriodsApart);
  const trials = indexes.map(async (index) => {
    const { target } = index;
    const record = [...apart, ...records].find((each) => daysOf(each, target).length > 0);
    if (!record) return [];
    const criteria = daysOf(record, target).map((date): Criterion => ({
      kind: 'date',
      target,
      operator: 'EQUALS',
      date,
    }));
    return (await finds(record, criteria, { dates: [index] })) ? [index] : [];
  });
  return {
    ability: (await Promise.all(trials)).flat(),
    hasSeveral: records.some(({ dates }) => dates?.runs),
    findsEach: apart.length > 0,
  };
}
