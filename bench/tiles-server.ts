// For tiles.bench.ts: the built gateway, with one finished search for each number of points, and a bare server.
import Fastify from 'fastify';
import { locate } from '../core/geo/location.ts';
import { createGateway, resolveConfig } from '../dist/src/index.js';
import { buildIndex } from '../dist/tiles/index/build-index.js';
import { bytesOf } from '../dist/tiles/index/point-index.js';
import { packPoints } from '../dist/tiles/pack-points.js';
import { defineProtocol } from '../providers/protocol.ts';
import { commonSettings } from '../providers/settings.ts';
import { clusteredPositions } from '../test/tiles/maps.ts';

const { port, barePort, sizes, square } = JSON.parse(process.argv[2]);
const PAGE = 500;

const positions = new Map(
  sizes.map((size) => [String(size), Float64Array.from(clusteredPositions(size, square).flat())]),
);
const pageOf = (id, offset) =>
  Array.from({ length: Math.min(PAGE, id - offset) }, (_, n) => ({
    ...{ uid: String(offset + n), types: [], periods: [], spans: [], places: [], people: [] },
    location: locate([...positions.get(id).subarray(2 * (offset + n), 2 * (offset + n + 1))], 'BRITISH_GRID'),
  }));

/** A provider's id is how many points it has. */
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
    search: async ({ offset }) => ({ total: Number(id), records: pageOf(id, offset) }),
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
  const pages = Array.from({ length: id / PAGE }, (_, n) => packPoints(pageOf(id, n * PAGE)));
  const packed = pages.reduce((sum, page) => sum + page.length, 0);
  return { packed, index: bytesOf(buildIndex({ pages, projection: 'BRITISH_GRID' })) };
});
await bare.listen({ port: barePort, host: '127.0.0.1' });

const providers = sizes.map((id) => ({ id, protocol: 'points', fetchLimit: id }));
// The rate limit is counted as usual, but set out of reach.
const config = await resolveConfig(
  { providers, limits: { mapRequestsPerMinute: 1e9 } },
  { protocols: [protocol] },
);
await (await createGateway(config)).listen({ port });
