import { concatMap } from './concat-map.ts';
import type { Box } from './geo/box.ts';
import type { Geometry } from './geo/geometry.ts';
import type { Location } from './geo/location.ts';
import type { IsoDate } from './time/iso-date.ts';
import type { Periods } from './time/periods.ts';
import { envelopeOf, overlapsSought, type YearSpan } from './time/years.ts';

/** A monument, find, building or dataset, in the one form that every protocol is read into. Plain JSON. */
export interface HeritageRecord {
  /** The provider's own reference, always text: "00123" is not 123. */
  readonly uid: string;
  /** The kind of thing. A record that does not say is a "Monument". */
  readonly entity?: string;
  readonly title?: string;
  readonly summary?: string;
  /** A longer account than the summary, when there are both. */
  readonly description?: string;
  readonly types: readonly string[];
  readonly periods: readonly string[];
  /** One span for each phase. See `withPeriodYears`. */
  readonly spans: readonly YearSpan[];
  readonly places: readonly PlaceName[];
  readonly people: readonly string[];
  readonly grade?: Grade;
  readonly listed?: IsoDate;
  readonly dates?: RecordDates;
  readonly location?: Location;
  /** Only for something with an extent of its own, such as a park or a survey. */
  readonly bounds?: Box;
  /** A dataset's boxes, when it gives several. `bounds` is then the box around them. */
  readonly boxes?: readonly Box[];
  /** Its own points, lines and polygons, of which `bounds` is the box. Absent for a record that is only a point. */
  readonly geometry?: Geometry;
  readonly url?: string;
  readonly images?: readonly Image[];
  readonly rights?: string;
  /** Numbers in other registers, such as the National Heritage List, named by register. */
  readonly identifiers?: readonly Field[];
  readonly sources?: readonly string[];
  /** Whatever else the provider holds. Not searched as text. */
  readonly fields?: readonly Field[];
  /**
   * The ISO 19139, DIF or Dublin Core document that it was read from. A record has this on its way into a catalogue,
   * which stores it apart and gives it back only to a reader that asks. See `withOriginal`.
   */
  readonly original?: string;
}

export const PLACE_KINDS = ['COUNTY', 'DISTRICT', 'PARISH', 'LOCALITY'] as const;
export type PlaceKind = (typeof PLACE_KINDS)[number];

export interface PlaceName {
  readonly kind: PlaceKind;
  readonly name: string;
}

export interface Field {
  readonly name: string;
  readonly value: string;
}

export interface Image {
  readonly url: string;
  readonly alt?: string;
}

/** Both days are included. A missing end is open. */
export interface DayRun {
  readonly from?: IsoDate;
  readonly to?: IsoDate;
}

export interface RecordDates {
  /** The first and last day that a dataset covers. */
  readonly coverage?: DayRun;
  /** The runs of days that make up its coverage, when it gives several. */
  readonly runs?: readonly DayRun[];
  readonly lastRevision?: IsoDate;
  readonly ingest?: IsoDate;
  readonly metadataUpdate?: IsoDate;
}

/** The listing grades of Great Britain, which are all that the older protocols know. */
export const BRITISH_GRADES = ['I', 'II*', 'II', 'A', 'B', 'C', 'DC', 'NG'] as const;
/** Each run of days that a record states. */
export function coveredRuns({ dates }: Pick<HeritageRecord, 'dates'>): readonly DayRun[] {
  return dates?.runs ?? (dates?.coverage ? [dates.coverage] : []);
}

/** Listing grades, as they are written. Northern Ireland has three of its own, besides A and a plain B. */
export const GRADES = [...BRITISH_GRADES, 'B+', 'B1', 'B2'] as const;
export type Grade = (typeof GRADES)[number];

/** Reads "II*", "Grade 2 star", "ii" or "Category A". */
export function parseGrade(text: string): Grade | undefined {
  const written = text
    .toUpperCase()
    .replace(/^\s*(LISTED BUILDING)?\s*(GRADE|CATEGORY)|[\s_]/g, '')
    .replace('STAR', '*')
    .replace('PLUS', '+')
    .replace(/^[12]/, (digit) => 'I'.repeat(Number(digit)));
  return GRADES.find((grade) => grade === written);
}

/** A record from whatever a reader found. Links that a browser could run as script are left out. */
export function makeRecord(found: Partial<HeritageRecord> & { readonly uid: string }): HeritageRecord {
  return {
    // On Node 20, adding keys to an object that starts with a spread is some forty times slower.
    entity: undefined,
    ...found,
    types: distinct(found.types),
    periods: distinct(found.periods),
    spans: found.spans ?? [],
    places: found.places ?? [],
    people: distinct(found.people),
    url: webAddress(found.url),
    images: found.images?.filter(({ url }) => webAddress(url)),
  };
}

/**
 * Dates a record that states no years by the periods that it names, so that "Roman" matches AD 100 to 200.
 * They also close a span with one end: a Saxon coin "from 710" is not Modern.
 */
export function withPeriodYears(record: HeritageRecord, periods: Periods): HeritageRecord {
  const isOpen = ({ from, to }: YearSpan): boolean => from === undefined || to === undefined;
  const { spans } = record;
  if (record.periods.length === 0 || (spans.length > 0 && !spans.some(isOpen))) return record;
  const named = concatMap(record.periods, (label) => periods.spansOf(label));
  if (spans.length === 0) return { ...record, spans: named };
  const whole = envelopeOf(named);
  const closed = (span: YearSpan): YearSpan =>
    whole && overlapsSought(span, { years: whole, periodEnds: 'both' })
      ? { from: span.from ?? whole.from, to: span.to ?? whole.to }
      : span;
  return { ...record, spans: spans.map(closed) };
}

/** The text if it is an http or https address. */
export function webAddress(text: string | undefined): string | undefined {
  return text && /^https?:\/\/\S/i.test(text) ? text : undefined;
}

function distinct(values: readonly string[] = []): readonly string[] {
  return values.length > 1 ? [...new Set(values)] : values;
}
