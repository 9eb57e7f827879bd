import { z } from 'zod';
import { centreOf, type Extent } from '../../../core/geo/box.ts';
import { BASE_LAYER, RESULTS_LAYER } from '../../../tiles/map-urls.ts';
import { GatewayFailure, sessionOf, type GatewayClient } from './gateway-client.ts';
import type { ListRequest } from './list-records.ts';

const MAP = `query Map($id: ID!, $filter: [FacetFilter!]) {
  session(id: $id) { map(filter: $filter) { wmsUrl points bounds { minX minY maxX maxY } } }
}`;

const bounds = z.object({ minX: z.number(), minY: z.number(), maxX: z.number(), maxY: z.number() });
const map = z.object({ wmsUrl: z.string(), points: z.number(), bounds: bounds.nullable() });
const reply = z.object({ session: z.object({ map }).nullable() });

const BRITAIN: Extent = { minX: 0, minY: 0, maxX: 700_000, maxY: 1_230_000 };
const LONG_SIDE = 1200;
const MARGIN = 1.15;
/** Even one point is shown among some of its surroundings. */
const LEAST_METRES = 2000;

/** A PNG of a search's points over the base map, framed around them. */
export async function fetchMap(
  client: GatewayClient,
  { id, filter }: ListRequest,
): Promise<{ png: Uint8Array; points: number }> {
  const { map } = sessionOf(await client.ask(MAP, { id, filter }, reply));
  const url = new URL(map.wmsUrl);
  const parameters = {
    SERVICE: 'WMS',
    VERSION: '1.3.0',
    REQUEST: 'GetMap',
    LAYERS: `${BASE_LAYER},${RESULTS_LAYER}`,
    CRS: 'EPSG:27700',
    FORMAT: 'image/png',
    ...frameAround(map.bounds ?? BRITAIN),
  };
  for (const [name, value] of Object.entries(parameters)) url.searchParams.set(name, String(value));
  const response = await client.download(url.href);
  if (response.headers.get('content-type') !== 'image/png')
    throw new GatewayFailure('The map could not be drawn.');
  return { png: new Uint8Array(await response.arrayBuffer()), points: map.points };
}

/** As tall or as wide as the points need, up to 3 by 2, with square pixels. */
function frameAround(extent: Extent): { BBOX: string; WIDTH: number; HEIGHT: number } {
  const [across, up] = [extent.maxX - extent.minX, extent.maxY - extent.minY];
  const longest = Math.max(across, up, LEAST_METRES);
  const pixels = (metres: number): number => Math.round(LONG_SIDE * Math.max(2 / 3, metres / longest));
  const [WIDTH, HEIGHT] = across >= up ? [LONG_SIDE, pixels(up)] : [pixels(across), LONG_SIDE];
  const reach = (longest * MARGIN) / LONG_SIDE / 2;
  const [x, y] = centreOf(extent);
  return {
    BBOX: [x - WIDTH * reach, y - HEIGHT * reach, x + WIDTH * reach, y + HEIGHT * reach].join(),
    WIDTH,
    HEIGHT,
  };
}
