// For tiles.bench.ts: the built gateway, with one finished search for each layer, and a bare server.
import Fastify from 'fastify';
import { packGeometry } from '../core/geo/geometry.ts';
import { locate } from '../core/geo/location.ts';
import { extentOf, polygonParts } from '../core/geo/parts.ts';
import { createGateway, resolveConfig } from '../dist/src/index.js';
import { buildIndex } from '../dist/tiles/index/build-index.js';
import { bytesOf } from '../dist/tiles/index/point-index.js';
import { packPoints } from '../dist/tiles/pack-points.js';
import { defineProtocol } from '../providers/protocol.ts';
import { commonSettings } from '../providers/settings.ts';
import { featuresOf, LAYERS } from './tiles-layers.ts';

const { port, barePort, layers } = JSON.parse(process.argv[2]);
const PAGE = 500;
const GRID = 'BRITISH_GRID';

function footprintOf(feature) {
  if (!Array.isArray(feature[0])) return { location: locate(feature, GRID) };
  const parts = polygonParts(feature);
  return { geometry: packGeometry(parts, GRID), bounds: { ...extentOf(parts), crs: GRID } };
}

const pageOf = (id, offset) =>
  featuresOf(id, offset, offset + PAGE).map((feature, n) => ({
    ...{ uid: String(offset + n), types: [], periods: [], spans: [], places: [], people: [] },
    ...footprintOf(feature),
  }));

/** A provider's id is the name of its layer. */
const protocol = defineProtocol({
  name: 'points',
  settings: commonSettings,
  create: ({ id }) => ({
    profile: {},
    describe: async () => ({
      criteria: [],
      carries: [],
      offer: (send) => ({ send, fit: 'exact' }),
      accepts: () => true,
    }),
    search: async ({ offset }) => ({ total: LAYERS[id].count, records: pageOf(id, offset) }),
  }),
});

const bare = Fastify();
let bytes;
bare.get('/bare', (_, reply) => void reply.type('image/png').send(bytes));
bare.get(
  '/copy',
  async ({ query }) => (bytes = Buffer.from(await (await fetch(query.url)).arrayBuffer())).length,
);
bare.get('/bytes/:id', async ({ params: { id } }) => {
  const pages = Array.from({ length: LAYERS[id].count / PAGE }, (_, n) => packPoints(pageOf(id, n * PAGE)));
  const packed = pages.reduce((sum, page) => sum + page.length, 0);
  return { packed, index: bytesOf(buildIndex({ pages, projection: 'BRITISH_GRID' })) };
});
await bare.listen({ port: barePort, host: '127.0.0.1' });

const providers = layers.map((id) => ({ id, protocol: 'points', fetchLimit: LAYERS[id].count }));
// The rate limit is counted as usual, but set out of reach.
const config = await resolveConfig(
  { providers, limits: { mapRequestsPerMinute: 1e9 } },
  { protocols: [protocol] },
);
await (await createGateway(config)).listen({ port });
