// The form in which points, lines and polygons are kept: plain JSON, at about five bytes to a vertex.
// geojson.ts makes one from GeoJSON, and GeoJSON from one.
import type { Box } from './box.ts';
import { convertParts } from './convert-parts.ts';
import { isInDegrees, type Crs } from './crs.ts';
import type { Parts, Path } from './parts.ts';

/**
 * Any mixture of points, lines and polygons, good to about a centimetre. Each text is one encoded path, and
 * a kind that it has none of is left out. It is stored, so the encoding must never change.
 */
export interface Geometry {
  readonly crs: Box['crs'];
  readonly points?: string;
  readonly lines?: readonly string[];
  /** Each is its outer ring and then its holes. */
  readonly polygons?: readonly (readonly string[])[];
}

/**
 * A path is written as the step from each vertex to the next, in whole units, x and then y. A step is doubled, and
 * made odd if it is negative. It then takes a character for each five bits, lowest first. A character from the
 * second half of this alphabet says that another follows.
 */
const ALPHABET = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_');
const BASE = 32;
const MOST_CHARACTERS = 8;
const DIGITS = Uint8Array.from({ length: 128 }, (_, code) => ALPHABET.indexOf(code));

/** How many of the units in which a geometry is kept make one degree or one metre. */
export function unitsIn(crs: Crs): number {
  return isInDegrees(crs) ? 1e7 : 100;
}

/** Packs parts as they are. Use `geometryFrom` for anything that has not been checked. */
export function packGeometry({ points, lines, polygons }: Parts, crs: Box['crs']): Geometry {
  const pack = (path: Path): string => encode(path, unitsIn(crs));
  return {
    crs,
    ...(points.length > 0 && { points: pack(points) }),
    ...(lines.length > 0 && { lines: lines.map(pack) }),
    ...(polygons.length > 0 && { polygons: polygons.map((rings) => rings.map(pack)) }),
  };
}

/**
 * A geometry as flat typed arrays in any system. On a national grid, only what is near Britain is given.
 * Each call unpacks it afresh, so keep the answer if it is needed again.
 */
export function partsIn(geometry: Geometry, crs: Crs): Parts {
  const { points = '', lines = [], polygons = [] } = geometry;
  const unpack = (text: string): Path => decode(text, unitsIn(geometry.crs));
  const parts = {
    points: unpack(points),
    lines: lines.map(unpack),
    polygons: polygons.map((rings) => rings.map(unpack)),
  };
  return convertParts(parts, geometry.crs, crs);
}

function encode(path: Path, units: number): string {
  const characters = Buffer.allocUnsafe(path.length * MOST_CHARACTERS);
  let length = 0;
  for (let at = 0; at < path.length; at++) {
    const previous = at < 2 ? 0 : Math.round((path[at - 2] ?? 0) * units);
    const step = Math.round((path[at] ?? 0) * units) - previous;
    // A longitude takes more than 32 bits, so this divides where it might have shifted.
    let rest = step < 0 ? -2 * step - 1 : 2 * step;
    for (; rest >= BASE; rest = Math.floor(rest / BASE))
      characters[length++] = ALPHABET[BASE + (rest % BASE)] ?? 0;
    characters[length++] = ALPHABET[rest] ?? 0;
  }
  return characters.toString('latin1', 0, length);
}

function decode(text: string, units: number): Path {
  const wholes: number[] = [];
  let value = 0;
  let weight = 1;
  for (let at = 0; at < text.length; at++) {
    const digit = DIGITS[text.charCodeAt(at)] ?? 0;
    value += (digit % BASE) * weight;
    weight *= BASE;
    if (digit >= BASE) continue;
    const step = value % 2 === 1 ? -(value + 1) / 2 : value / 2;
    wholes.push((wholes.at(-2) ?? 0) + step);
    value = 0;
    weight = 1;
  }
  return new Float64Array(wholes.map((whole) => whole / units));
}
