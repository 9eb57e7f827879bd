// The stored form of a page's positions and outlines. A search packs each page as it arrives, so that a map can be indexed
// (index/build-index.ts) without parsing any records.
import type { Box } from '../core/geo/box.ts';
import type { Geometry } from '../core/geo/geometry.ts';
import { pointOf, type Footprint } from '../core/geo/footprint.ts';
import type { Points } from '../core/table/record-table.ts';

// The packed form, little-endian throughout:
//   header  magic byte, version, two spare bytes, u32 points, u32 extents
//   point   u32 index in the page, i32 longitude and latitude, i32 easting and northing, u16 precision
//   extent  u32 number of its point, u8 system, f64 minX, minY, maxX and maxY
// Version 1 ends there, and is what a page without outlines is written as. Version 2 goes on:
//   u32 outlines
//   entry   u32 number of its point, u32 where its text ends, in bytes from the start of the first text
//   text    a `Geometry` as JSON, which is copied and not unpacked, so that packing a page stays quick
const MAGIC = 0x9a;
const VERSIONS = { plain: 1, withOutlines: 2 } as const;
const HEADER_BYTES = 12;
const POINT_BYTES = 22;
const EXTENT_BYTES = 37;
const COUNT_BYTES = 4;
const ENTRY_BYTES = 8;
const SYSTEMS = ['BRITISH_GRID', 'IRISH_GRID', 'WGS84'] as const;

/** Where each field starts, in bytes from the start of its header, point, extent or entry. */
const HEADER = { points: 4, extents: 8 } as const;
const POINT = { longitude: 4, latitude: 8, easting: 12, northing: 16, precision: 20 } as const;
const EXTENT = { system: 4, edges: 5 } as const;
const ENTRY = { end: 4 } as const;
const EDGE_BYTES = 8;

/** Positions are stored as whole numbers, in units of about a centimetre. */
const PER_DEGREE = 1e7;
const PER_METRE = 100;
const OFF_GRID = -0x80000000;

/** Precisions are whole metres up to this, and hundreds of metres above it. */
const FINE_PRECISION = 40_000;

/**
 * Packs the positions, precisions, extents and outlines of one page of records, in 22 bytes a point. A record
 * with bounds but no location stands at their centre; one with neither is left out.
 */
export function packPoints(records: readonly Footprint[]): Uint8Array {
  // Find the records that can be placed, which fixes the size, and write the header.
  const points = records.flatMap((record, index) => {
    const at = pointOf(record);
    return at ? [{ index, at, bounds: record.bounds, geometry: record.geometry }] : [];
  });
  const extents = points.filter(({ bounds }) => bounds).length;
  const outlines = packOutlines(points.map(({ geometry }) => geometry));
  const outlinesAt = HEADER_BYTES + points.length * POINT_BYTES + extents * EXTENT_BYTES;
  const packed = new Uint8Array(outlinesAt + outlines.length);
  const view = new DataView(packed.buffer);
  packed.set([MAGIC, outlines.length > 0 ? VERSIONS.withOutlines : VERSIONS.plain]);
  packed.set(outlines, outlinesAt);
  view.setUint32(HEADER.points, points.length, true);
  view.setUint32(HEADER.extents, extents, true);

  // Write each point. Extents go after all the points, so that a point can be found by its number.
  let extentAt = HEADER_BYTES + points.length * POINT_BYTES;
  for (const [point, { index, at, bounds }] of points.entries()) {
    const offset = HEADER_BYTES + point * POINT_BYTES;
    view.setUint32(offset, index, true);
    view.setInt32(offset + POINT.longitude, Math.round(at.longitude * PER_DEGREE), true);
    view.setInt32(offset + POINT.latitude, Math.round(at.latitude * PER_DEGREE), true);
    view.setInt32(offset + POINT.easting, packMetres(at.easting), true);
    view.setInt32(offset + POINT.northing, packMetres(at.northing), true);
    view.setUint16(offset + POINT.precision, packPrecision(at.precision), true);
    if (!bounds) continue;
    view.setUint32(extentAt, point, true);
    view.setUint8(extentAt + EXTENT.system, SYSTEMS.indexOf(bounds.crs));
    for (const [side, edge] of [bounds.minX, bounds.minY, bounds.maxX, bounds.maxY].entries()) {
      view.setFloat64(extentAt + EXTENT.edges + side * EDGE_BYTES, edge, true);
    }
    extentAt += EXTENT_BYTES;
  }
  return packed;
}

/** Packs some of a table's points, which must have no bounds. Each one's index is its position in `chosen`. */
export function packPlainPoints(points: Points, chosen: Uint32Array): Uint8Array {
  const { longitudes, latitudes, eastings, northings, precisions } = points;
  const packed = new Uint8Array(HEADER_BYTES + chosen.length * POINT_BYTES);
  const view = new DataView(packed.buffer);
  packed.set([MAGIC, VERSIONS.plain]);
  view.setUint32(HEADER.points, chosen.length, true);
  for (let index = 0; index < chosen.length; index++) {
    const point = chosen[index] ?? 0;
    const offset = HEADER_BYTES + index * POINT_BYTES;
    view.setUint32(offset, index, true);
    view.setInt32(offset + POINT.longitude, Math.round((longitudes[point] ?? 0) * PER_DEGREE), true);
    view.setInt32(offset + POINT.latitude, Math.round((latitudes[point] ?? 0) * PER_DEGREE), true);
    view.setInt32(offset + POINT.easting, packMetres(eastings[point]), true);
    view.setInt32(offset + POINT.northing, packMetres(northings[point]), true);
    view.setUint16(offset + POINT.precision, packPrecision(precisions[point]), true);
  }
  return packed;
}

/** What version 2 adds, given each point's geometry. It is empty if none has any. */
function packOutlines(geometries: readonly (Geometry | undefined)[]): Uint8Array {
  const outlines = geometries.flatMap((geometry, point) =>
    geometry ? [{ point, text: Buffer.from(JSON.stringify(geometry)) }] : [],
  );
  if (outlines.length === 0) return new Uint8Array();
  const entries = Buffer.alloc(COUNT_BYTES + outlines.length * ENTRY_BYTES);
  entries.writeUInt32LE(outlines.length);
  let end = 0;
  for (const [number, { point, text }] of outlines.entries()) {
    end += text.length;
    entries.writeUInt32LE(point, COUNT_BYTES + number * ENTRY_BYTES);
    entries.writeUInt32LE(end, COUNT_BYTES + number * ENTRY_BYTES + ENTRY.end);
  }
  return Buffer.concat([entries, ...outlines.map(({ text }) => text)]);
}

/** Where some numbered points are. */
export type PointReader = Pick<PackedPoints, 'longitude' | 'latitude' | 'easting' | 'northing'>;

/** Reads what `packPoints` wrote, in place. Points are numbered from 0 up to `count`. */
export class PackedPoints {
  /** How many of the page's records are on the map. */
  readonly count: number;
  readonly outlineCount: number;
  readonly #view: DataView;
  /** Where the extents end, and where the outlines' texts start. */
  readonly #outlinesAt: number;
  readonly #textsAt: number;

  constructor(packed: Uint8Array) {
    const [magic, version] = packed;
    const hasOutlines = version === VERSIONS.withOutlines;
    if (packed.length < HEADER_BYTES || magic !== MAGIC || !(hasOutlines || version === VERSIONS.plain)) {
      throw new Error(
        `These bytes are not packed points of version ${Object.values(VERSIONS).join(' or ')}.`,
      );
    }
    this.#view = new DataView(packed.buffer, packed.byteOffset, packed.length);
    this.count = this.#view.getUint32(HEADER.points, true);
    this.#outlinesAt = HEADER_BYTES + this.count * POINT_BYTES + this.extentCount * EXTENT_BYTES;
    const hasCount = hasOutlines && packed.length >= this.#outlinesAt + COUNT_BYTES;
    this.outlineCount = hasCount ? this.#view.getUint32(this.#outlinesAt, true) : 0;
    this.#textsAt = this.#outlinesAt + (hasOutlines ? COUNT_BYTES + this.outlineCount * ENTRY_BYTES : 0);
    if (packed.length < this.#textsAt || this.outlineBytes !== this.#textEnd(this.outlineCount - 1)) {
      throw new Error('These packed points are cut short.');
    }
  }

  /** The size of all the outlines' texts, at about five bytes to a vertex. */
  get outlineBytes(): number {
    return this.#view.byteLength - this.#textsAt;
  }

  get extentCount(): number {
    return this.#view.getUint32(HEADER.extents, true);
  }

  /** The place of the point's record in its page. */
  index(point: number): number {
    return this.#view.getUint32(HEADER_BYTES + point * POINT_BYTES, true);
  }

  longitude(point: number): number {
    return this.#field(point, POINT.longitude) / PER_DEGREE;
  }

  latitude(point: number): number {
    return this.#field(point, POINT.latitude) / PER_DEGREE;
  }

  /** NaN for a point far from Britain. */
  easting(point: number): number {
    return unpackMetres(this.#field(point, POINT.easting));
  }

  northing(point: number): number {
    return unpackMetres(this.#field(point, POINT.northing));
  }

  /** As `unpackPrecision` reads it. Coarser is greater. */
  packedPrecision(point: number): number {
    return this.#view.getUint16(HEADER_BYTES + point * POINT_BYTES + POINT.precision, true);
  }

  /** The bounds of each point that has some, by the point's number. */
  extents(): Map<number, Box> {
    const view = this.#view;
    const extents = new Map<number, Box>();
    for (let at = HEADER_BYTES + this.count * POINT_BYTES; at < this.#outlinesAt; at += EXTENT_BYTES) {
      const edge = (side: number): number => view.getFloat64(at + EXTENT.edges + side * EDGE_BYTES, true);
      const crs = SYSTEMS[view.getUint8(at + EXTENT.system)] ?? 'WGS84';
      extents.set(view.getUint32(at, true), {
        minX: edge(0),
        minY: edge(1),
        maxX: edge(2),
        maxY: edge(3),
        crs,
      });
    }
    return extents;
  }

  /** For each point that has a geometry, by the point's number, a function that reads it. */
  outlines(): Map<number, () => Geometry> {
    const { buffer, byteOffset } = this.#view;
    const texts = Buffer.from(buffer, byteOffset + this.#textsAt, this.outlineBytes);
    const outlines = new Map<number, () => Geometry>();
    for (let number = 0; number < this.outlineCount; number++) {
      const text = (): string => texts.toString('utf8', this.#textEnd(number - 1), this.#textEnd(number));
      outlines.set(this.#view.getUint32(this.#entryAt(number), true), () => JSON.parse(text()) as Geometry);
    }
    return outlines;
  }

  #entryAt(outline: number): number {
    return this.#outlinesAt + COUNT_BYTES + outline * ENTRY_BYTES;
  }

  #textEnd(outline: number): number {
    return outline < 0 ? 0 : this.#view.getUint32(this.#entryAt(outline) + ENTRY.end, true);
  }

  #field(point: number, offset: number): number {
    return this.#view.getInt32(HEADER_BYTES + point * POINT_BYTES + offset, true);
  }
}

function packMetres(metres = NaN): number {
  return Number.isNaN(metres) ? OFF_GRID : Math.round(metres * PER_METRE);
}

function unpackMetres(stored: number): number {
  return stored === OFF_GRID ? NaN : stored / PER_METRE;
}

export function packPrecision(metres = 0): number {
  const stored = metres <= FINE_PRECISION ? metres : FINE_PRECISION + (metres - FINE_PRECISION) / 100;
  return Math.min(0xffff, Math.max(0, Math.round(stored)));
}

/** The side in metres of the square that a point stands for, or 0. */
export function unpackPrecision(stored: number): number {
  return stored <= FINE_PRECISION ? stored : FINE_PRECISION + (stored - FINE_PRECISION) * 100;
}
