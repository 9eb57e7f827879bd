import { centreOf, isPoint, unionOf, type Box } from '../../core/geo/box.ts';
import { locate } from '../../core/geo/location.ts';
import type { Footprint } from '../../core/geo/shape.ts';
import { coveredRuns, type DayRun, type HeritageRecord, type RecordDates } from '../../core/record.ts';
import { isoDate, parseIsoDate, type IsoDate } from '../../core/time/iso-date.ts';
import { spanOf, type YearSpan } from '../../core/time/years.ts';

type Written = string | undefined;
type Edge = Written | number;
type Edges = [west: Edge, south: Edge, east: Edge, north: Edge];

const YEAR_OR_MONTH = /^(\d{4})(?:-(\d\d))?$/;

/** The two ends of a time, each an ISO 8601 year, month, day or time stamp. Either may be open. */
export type WrittenPeriod = readonly [begin: Written, end: Written];

/** A west edge this far east of the east edge crosses 180°. A nearer one is the wrong way round, as is common. */
const CROSSING_DEGREES = 90;

/**
 * A box from its edges in degrees, or its two halves if it crosses 180°, with the half nearer Britain first.
 * There is none unless all four edges are on the globe. Longitudes may run from 0 to 360.
 */
export function degreesBoxes(...edges: Edges): Box[] {
  const [west = NaN, s = NaN, east = NaN, n = NaN] = edges.map(Number);
  const isOnGlobe =
    [west, east].every((x) => x >= -180 && x <= 360) && [s, n].every((y) => Math.abs(y) <= 90);
  if (!isOnGlobe) return [];
  const box = (minX: number, maxX: number): Box => ({
    minX,
    minY: Math.min(s, n),
    maxX,
    maxY: Math.max(s, n),
    crs: 'WGS84',
  });
  if (Math.abs(east - west) >= 360) return [box(-180, 180)];
  const [w, e] = [signedLongitude(west), signedLongitude(east)];
  const crosses = west <= east ? w > e : w - e > CROSSING_DEGREES;
  if (!crosses) return [box(Math.min(w, e), Math.max(w, e))];
  const halves = w < -e ? [box(w, 180), box(-180, e)] : [box(-180, e), box(w, 180)];
  return halves.filter(({ minX, maxX }) => minX < maxX);
}

/** The same, where only one box can be held. */
export function degreesBox(...edges: Edges): Box | undefined {
  return degreesBoxes(...edges)[0];
}

function signedLongitude(degrees: number): number {
  return degrees > 180 ? degrees - 360 : degrees;
}

/**
 * A dataset's boxes and the one around them. Its point is the centre of its largest box, as it may have nothing at
 * the centre of them all. A box with no size is only a point.
 */
export function footprintOf(given: readonly (Box | undefined)[]): Footprint {
  const crs = given.find(Boolean)?.crs ?? 'WGS84';
  // A record may give the same ground twice, or again in another system.
  const boxes = distinct(given.filter((box): box is Box => box?.crs === crs));
  const bounds = unionOf(boxes, crs);
  if (!bounds) return {};
  const sizeOf = ({ minX, minY, maxX, maxY }: Box): number => (maxX - minX) * (maxY - minY);
  const largest = boxes.reduce((best, box) => (sizeOf(box) > sizeOf(best) ? box : best));
  const location = locate(centreOf(largest), crs);
  if (boxes.length > 1) return { location, bounds, boxes };
  return { location, bounds: isPoint(bounds) ? undefined : bounds };
}

export function spansOf(periods: readonly WrittenPeriod[]): YearSpan[] {
  return periods.flatMap(([begin, end]) => spanOf(yearOf(begin), yearOf(end)) ?? []);
}

/** The days of each period, and the run from the first to the last. Ends given the wrong way round are swapped. */
export function coverageOf(periods: readonly WrittenPeriod[]): Pick<RecordDates, 'coverage' | 'runs'> {
  const runs = distinct(periods.map(runOf).filter(({ from, to }) => from ?? to));
  if (runs.length <= 1) return { coverage: runs[0] };
  const starts = runs.map(({ from }) => from);
  const ends = runs.map(({ to }) => to);
  const coverage = {
    from: starts.includes(undefined) ? undefined : starts.sort()[0],
    to: ends.includes(undefined) ? undefined : ends.sort().at(-1),
  };
  return { coverage, runs };
}

function runOf([begin, end]: WrittenPeriod): DayRun {
  const [from, to] = [firstDayOf(begin), lastDayOf(end)];
  return from && to && from > to ? { from: firstDayOf(end), to: lastDayOf(begin) } : { from, to };
}

/** The days that a record covers, or else those of its phases. A phase that starts BC has an open start. */
export function runsOfDays(record: HeritageRecord): readonly DayRun[] {
  if (record.dates?.coverage) return coveredRuns(record);
  return record.spans
    .filter(({ to = 1 }) => to > 0)
    .map(({ from = 0, to = 0 }) => ({ from: isoDate(from, 1, 1), to: isoDate(to, 12, 31) }));
}

/** The dates, or nothing when there is none, as the gateway takes `dates` to mean that it can filter on them. */
export function anyDates(dates: RecordDates): RecordDates | undefined {
  return Object.values(dates).some(Boolean) ? dates : undefined;
}

export function firstDayOf(text: Written = ''): IsoDate | undefined {
  const [, year, month = '1'] = YEAR_OR_MONTH.exec(text) ?? [];
  return year ? isoDate(Number(year), Number(month), 1) : parseIsoDate(withHyphens(text));
}

/** A year as XML Schema writes it: at least four figures, and negative for BC. */
export function formatSchemaYear(year: number): string {
  return `${year < 0 ? '-' : ''}${String(Math.abs(year)).padStart(4, '0')}`;
}

/** A number as an XML Schema decimal, which may have no exponent: Greenwich has very small longitudes. */
export function formatDecimal(value: number): string {
  return value !== 0 && Math.abs(value) < 1e-6 ? value.toFixed(12) : String(value);
}

function lastDayOf(text: Written = ''): IsoDate | undefined {
  const [, year, month = '12'] = YEAR_OR_MONTH.exec(text) ?? [];
  if (!year) return parseIsoDate(withHyphens(text));
  return [31, 30, 29, 28].map((day) => isoDate(Number(year), Number(month), day)).find(Boolean);
}

/** ISO 8601 also allows a day to be written as 20010131. */
function withHyphens(text: string): string {
  return text.replace(/^(\d{4})(\d\d)(\d\d)(?=$|T)/, '$1-$2-$3');
}

function distinct<T extends object>(values: readonly T[]): T[] {
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
}

function yearOf(text: Written = ''): number | undefined {
  return Number(/^-?\d{1,7}(?=$|-\d\d(?!\d))/.exec(withHyphens(text))?.[0]) || undefined;
}
