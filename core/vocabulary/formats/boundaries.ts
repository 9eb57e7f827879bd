import type { MultiPolygon } from 'geojson';
import { feature } from 'topojson-client';
import type { Topology } from 'topojson-specification';
import { z } from 'zod';
import { convert, crsNamed, type Crs } from '../../geo/crs.ts';
import { isPlausible } from '../../geo/location.ts';
import { InputError, quote } from '../../input-error.ts';
import { tidy } from '../../text/words.ts';
import type { PlaceEntry } from '../place-entry.ts';
import { areaOf } from './ons-areas.ts';

const topology = z.custom<Topology>(
  (json) =>
    z
      .object({ type: z.literal('Topology'), objects: z.object({}), arcs: z.array(z.unknown()) })
      .safeParse(json).success,
);
const anyFeature = z.object({
  properties: z.record(z.string(), z.unknown()).nullish(),
  geometry: z.unknown(),
});
const collection = z.object({
  features: z.array(anyFeature),
  crs: z.object({ properties: z.object({ name: z.string() }) }).nullish(),
});
const rings = z.array(z.array(z.tuple([z.number(), z.number()], z.unknown())));
const polygons = z.union([
  z.object({ type: z.literal('Polygon'), coordinates: rings }).transform(({ coordinates }) => [coordinates]),
  z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(rings) }).transform((g) => g.coordinates),
]);

/** The areas in GeoJSON or TopoJSON whose properties hold an ONS code and name. Undefined for other JSON. */
export function readBoundaries(json: unknown): PlaceEntry[] | undefined {
  const topo = topology.safeParse(json).data;
  const layers = topo ? Object.values(topo.objects).map((object) => feature(topo, object)) : [json];
  const collections = layers.flatMap((layer) => collection.safeParse(layer).data ?? []);
  if (collections.length === 0) return undefined;
  return collections.flatMap(({ features, crs }) =>
    features.flatMap(({ properties, geometry }) => {
      const cells = Object.entries(properties ?? {}).flatMap(([name, value]) =>
        typeof value === 'string' || typeof value === 'number'
          ? [[name.trim().toUpperCase(), tidy(String(value))] as const]
          : [],
      );
      const row = Object.fromEntries(cells);
      const area = areaOf(row);
      if (!area) return [];
      const until = Number(row.END) || undefined;
      return [{ ...area, until, boundary: boundaryOf(area.name, geometry, crs?.properties.name) }];
    }),
  );
}

function boundaryOf(name: string, geometry: unknown, crsName?: string): MultiPolygon | undefined {
  if (geometry === null || geometry === undefined) return undefined;
  const coordinates = polygons.safeParse(geometry).data;
  const [x, y] = coordinates?.[0]?.[0]?.[0] ?? [];
  if (!coordinates || x === undefined || y === undefined) {
    throw new InputError('BAD_FILE', `The boundary of ${quote(name)} is not a polygon.`);
  }
  // ONS publishes in British Grid metres as well as in degrees, and does not always say which.
  const evident: Crs = isPlausible([x, y], 'WGS84') ? 'WGS84' : 'BRITISH_GRID';
  const crs = crsName === undefined ? evident : crsNamed(crsName);
  if (!crs || !isPlausible([x, y], crs)) {
    throw new InputError(
      'BAD_FILE',
      `The boundary of ${quote(name)} is in neither WGS84 nor a national grid.`,
    );
  }
  return {
    type: 'MultiPolygon',
    // Generalising can shrink an islet to fewer than the four positions that make a ring.
    coordinates: coordinates
      .filter(([outer = []]) => outer.length >= 4)
      .map((polygon) =>
        polygon
          .filter((ring) => ring.length >= 4)
          .map((ring) => ring.map(([a, b]) => [...convert([a, b], crs, 'WGS84')])),
      ),
  };
}
