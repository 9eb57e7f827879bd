// The built map routes over made-up sessions, for tiles.bench.ts. A session's id is how many points it has.
import Fastify from 'fastify';
import { locate } from '../core/geo/location.ts';
import { buildIndex } from '../dist/tiles/index/build-index.js';
import { bytesOf } from '../dist/tiles/index/point-index.js';
import { mapRoutes } from '../dist/tiles/map-routes.js';
import { clusteredPositions, layerOf, sceneOf } from '../test/tiles/maps.ts';

const { port, sizes, square } = JSON.parse(process.argv[2]);

const scenes = new Map(
  sizes.map((size) => {
    const records = clusteredPositions(size, square).map((at) => ({ location: locate(at, 'BRITISH_GRID') }));
    const { pages, id, title, key } = layerOf('points', records);
    records.length = 0;
    return [String(size), sceneOf([{ id, title, key, pages }])];
  }),
);

const app = Fastify();
await app.register(mapRoutes, { source: { scene: async (id) => scenes.get(id) }, publicUrl: () => '' });

let bare;
app.get('/bare', (_, reply) => void reply.type('image/png').send(bare));
app.get('/copy-to-bare', async ({ query }) => {
  bare = Buffer.from(await (await fetch(query.url)).arrayBuffer());
  return bare.length;
});

app.get('/bytes/:size', async ({ params }) => {
  const pages = await scenes.get(params.size).layers[0].pages();
  const packed = pages.reduce((sum, page) => sum + page.length, 0);
  return { packed, index: bytesOf(buildIndex({ pages, projection: 'BRITISH_GRID' })) };
});

await app.listen({ port, host: '127.0.0.1' });
