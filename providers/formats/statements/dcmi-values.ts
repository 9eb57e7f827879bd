// The DCMI Point, Box and Period encodings: labelled parts, as in "east=412245; north=142195".
import type { Box } from '../../../core/geo/box.ts';
import { crsNamed, isKept, type Crs } from '../../../core/geo/crs.ts';
import { isPlausible, locate, type Location } from '../../../core/geo/location.ts';
import type { DayRun } from '../../../core/record.ts';
import { parseYear, spanOf, type YearSpan } from '../../../core/time/years.ts';
import { degreesBoxes } from '../dataset-extent.ts';

export type Parts = ReadonlyMap<string, string>;

const LABELS = /(^|;)\s*(east|north|(north|south|east|west)limit|start|end)\s*=/i;
const EPSG = { BRITISH_GRID: 'EPSG:27700', IRISH_GRID: 'EPSG:29903', WGS84: undefined } as const;

const DAY = String.raw`\d{4}-\d\d-\d\d(?:T[\d:.+Z-]+)?`;
const END = String.raw`(${DAY}|\d{4}-\d\d|\d{4})`;
/** ISO 8601's way to write a period, as in "2001-01-01/2002-02", where ".." or nothing is an open end. */
const INTERVAL = new RegExp(String.raw`^(?=.*\d-\d)(?:${END}|\.\.)? ?/ ?(?:${END}|\.\.)?$`);
const ONE_DAY = new RegExp(`^${DAY}$`);

/** Undefined for a value in none of the three encodings. An ISO 8601 day or interval counts as a Period. */
export function partsOf(value: string): Parts | undefined {
  const [isPeriod, start = '', end = ''] = ONE_DAY.test(value)
    ? [value, value, value]
    : (INTERVAL.exec(value) ?? []);
  if (isPeriod) return new Map(Object.entries({ start, end }));
  if (!LABELS.test(value)) return undefined;
  return new Map(
    value.split(';').map((part) => {
      const [label = '', text = ''] = part.split('=');
      return [label.trim().toLowerCase(), text.trim()];
    }),
  );
}

export function readPoint(parts: Parts): Location | undefined {
  const crs = crsOf(parts);
  const precision = numberAt(parts, 'precision');
  const position = [numberAt(parts, 'east'), numberAt(parts, 'north')] as const;
  return crs && locate(position, crs, precision > 0 ? precision : undefined);
}

export function writePoint({ easting, northing, longitude, latitude, precision }: Location): string {
  return join(
    easting === undefined
      ? { east: longitude, north: latitude, precision }
      : { east: easting, north: northing, projection: EPSG.BRITISH_GRID, precision },
  );
}

/** One box, or the two halves of one that crosses 180°. */
export function readBoxes(parts: Parts): Box[] {
  const crs = crsOf(parts);
  const [minX, minY] = [numberAt(parts, 'westlimit'), numberAt(parts, 'southlimit')];
  const [maxX, maxY] = [numberAt(parts, 'eastlimit'), numberAt(parts, 'northlimit')];
  if (!crs || !isKept(crs) || minY > maxY) return [];
  if (!isPlausible([minX, minY], crs) || !isPlausible([maxX, maxY], crs)) return [];
  if (minX <= maxX) return [{ minX, minY, maxX, maxY, crs }];
  return crs === 'WGS84' ? degreesBoxes(minX, minY, maxX, maxY) : [];
}

export function writeBox({ minX, minY, maxX, maxY, crs }: Box): string {
  return join({
    northlimit: maxY,
    eastlimit: maxX,
    southlimit: minY,
    westlimit: minX,
    projection: EPSG[crs],
  });
}

export function readPeriod(parts: Parts): YearSpan | undefined {
  const year = (label: string): number | undefined =>
    parseYear((parts.get(label) ?? '').replace(/^(-?\d{4})-\d\d.*/, '$1'));
  return spanOf(year('start'), year('end'));
}

export function writePeriod({ from, to }: YearSpan | DayRun): string {
  return join({ start: from, end: to });
}

function crsOf(parts: Parts): Crs | undefined {
  const projection = parts.get('projection');
  return projection ? crsNamed(projection) : 'WGS84';
}

function numberAt(parts: Parts, label: string): number {
  const text = parts.get(label);
  return text ? Number(text) : NaN;
}

function join(parts: Readonly<Record<string, string | number | undefined>>): string {
  return Object.entries(parts)
    .flatMap(([label, value]) => (value === undefined ? [] : `${label}=${value}`))
    .join('; ');
}
