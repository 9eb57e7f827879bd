// Chooses the system in which to ask for a feature type, and finds which way round its degrees are written.
import { overlaps, padded, type Box } from '../../../core/geo/box.ts';
import { crsNamed, isInDegrees } from '../../../core/geo/crs.ts';
import type { Feature } from '../../families/features/feature-service.ts';
import { EPSG_4326, exchanged } from '../../families/ogc/axis-order.ts';
import { ProviderError } from '../../provider-error.ts';
import type { FeatureType } from './capabilities.ts';
import type { Sent } from './messages/read-features.ts';

export interface Positions {
  readonly crs: Box['crs'];
  readonly isLatitudeFirst: boolean;
}

const EXTENT_SLACK_DEGREES = 0.1;
const BRITAIN_AND_IRELAND: Box = { minX: -25, minY: 45, maxX: 10, maxY: 65, crs: 'WGS84' };

/** A grid is asked for as it is stored, since a server may convert it without the datum shift. */
export function workingSystem({ srsName = '' }: FeatureType): { crs: Box['crs']; srsName: string } {
  const crs = crsNamed(srsName);
  return crs === 'BRITISH_GRID' || crs === 'IRISH_GRID'
    ? { crs, srsName }
    : { crs: 'WGS84', srsName: EPSG_4326 };
}

/**
 * The order that puts more of the sample inside the type's stated extent or, failing that, near Britain and
 * Ireland. If neither shows, the format's own rule holds: latitude comes first in GML, and second in GeoJSON.
 */
export function isLatitudeFirst(sample: readonly Sent[], extent: Box | undefined, isGml: boolean): boolean {
  const vertices = sample.flatMap(({ geometry }) => firstVertex(geometry, 'WGS84') ?? []);
  for (const region of extent ? [extent, BRITAIN_AND_IRELAND] : [BRITAIN_AND_IRELAND]) {
    const asWritten = vertices.filter((vertex) => liesIn(vertex, region)).length;
    const turned = vertices.filter((vertex) => liesIn(exchanged(vertex), region)).length;
    if (asWritten !== turned) return turned > asWritten;
  }
  return isGml;
}

export function liesIn(degrees: Box, extent: Box): boolean {
  return overlaps(padded(extent, EXTENT_SLACK_DEGREES), degrees);
}

/** A feature with easting or longitude first, and its system named. */
export function placed(sent: Sent, positions: Positions): Feature {
  const { id, row, geometry, srsName } = sent;
  const crs = srsName === undefined ? positions.crs : crsNamed(srsName);
  if (geometry && !crs)
    throw new ProviderError('The provider sent positions in a system that was not asked for.');
  const mustTurn = positions.isLatitudeFirst && crs !== undefined && isInDegrees(crs);
  return {
    id,
    row,
    geometry: mustTurn ? withAxesExchanged(geometry) : geometry,
    crs,
    get source() {
      return sent.source();
    },
  };
}

/** The first vertex of a GeoJSON geometry, as a box of no size. */
export function firstVertex(node: unknown, crs: Box['crs']): Box | undefined {
  if (typeof node !== 'object' || node === null) return undefined;
  if ('coordinates' in node) return firstVertex(node.coordinates, crs);
  if ('geometries' in node) return firstVertex(node.geometries, crs);
  const items: unknown[] = Array.isArray(node) ? node : [];
  const [x, y] = items;
  if (typeof x !== 'number' || typeof y !== 'number') return firstVertex(x, crs);
  return { minX: x, minY: y, maxX: x, maxY: y, crs };
}

function withAxesExchanged(node: unknown): unknown {
  if (typeof node !== 'object' || node === null) return node;
  if ('coordinates' in node) return { ...node, coordinates: withAxesExchanged(node.coordinates) };
  if ('geometries' in node) return { ...node, geometries: withAxesExchanged(node.geometries) };
  if (!Array.isArray(node)) return node;
  const items: unknown[] = node;
  return typeof items[0] === 'number' ? [items[1], items[0]] : items.map(withAxesExchanged);
}
