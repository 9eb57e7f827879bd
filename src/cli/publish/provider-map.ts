import { randomUUID } from 'node:crypto';
import Fastify from 'fastify';
import type { Matches } from '../../../catalogue/matches.ts';
import { centreOf, type Box } from '../../../core/geo/box.ts';
import { metreIn } from '../../../core/geo/crs.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import { giveWay } from '../../../core/steps.ts';
import { mapRoutes } from '../../../tiles/map-routes.ts';
import { BASE_LAYER, RESULTS_LAYER } from '../../../tiles/map-urls.ts';
import { packPoints } from '../../../tiles/pack-points.ts';
import type { MapSource, SceneLayer } from '../../../tiles/scene.ts';
import type { Dataset } from '../../../toolkit/dataset.ts';
import { serveHeritageGateway } from '../../../toolkit/serve/heritage-gateway/serve.ts';
import type { Sessions } from '../../../toolkit/serve/heritage-gateway/sessions.ts';
import type { Serve } from '../../../toolkit/serve/publication.ts';

const PAGE_SIZE = 2000;

const MAP_PIXELS = 1000;
const MAP_MARGIN = 1.15;
/** Wide enough to show some coast, by which to tell where the records are. */
const LEAST_METRES = 250_000;
const ISLANDS: Box = { minX: -200_000, minY: 0, maxX: 700_000, maxY: 1_230_000, crs: 'BRITISH_GRID' };

/** A Heritage Gateway provider with its own WMS, which draws the matches of each sessionID. */
export const serveWithMap: Serve = (dataset, options) =>
  serveHeritageGateway(dataset, options, async (app, sessions) => {
    await app.register(mapRoutes, {
      source: sessionMaps(dataset, sessions),
      publicUrl: ({ protocol, host }) => options.publicUrl ?? `${protocol}://${host}`,
      title: dataset.about.title,
      aliases: { selection: 'results', all: 'results', single: 'record' },
    });
  });

/** A PNG of every record that anyone may see, over the base map. It is drawn by the provider's WMS, with no port opened. */
export async function drawDataset(dataset: Dataset): Promise<Buffer> {
  const app = Fastify();
  try {
    await app.register(mapRoutes, {
      source: sessionMaps(dataset, { queryOf: () => EVERYTHING }),
      publicUrl: () => '',
    });
    const query = {
      SERVICE: 'WMS',
      VERSION: '1.3.0',
      REQUEST: 'GetMap',
      LAYERS: `${BASE_LAYER},${RESULTS_LAYER}`,
      FORMAT: 'image/png',
      WIDTH: `${MAP_PIXELS}`,
      HEIGHT: `${MAP_PIXELS}`,
      ...squareAround(dataset.about.coverage.bounds ?? ISLANDS),
    };
    const reply = await app.inject({ url: '/wms/all', query });
    if (reply.headers['content-type'] !== 'image/png')
      throw new Error(`The map could not be drawn: ${reply.body}`);
    return reply.rawPayload;
  } finally {
    await app.close();
  }
}

/** A table's bounds are in degrees only if some of it lies too far away for the British Grid. */
function squareAround(box: Box): { CRS: string; BBOX: string } {
  const side = Math.max(box.maxX - box.minX, box.maxY - box.minY, LEAST_METRES * metreIn(box.crs));
  const reach = (side * MAP_MARGIN) / 2;
  const [x, y] = centreOf(box);
  return {
    CRS: box.crs === 'WGS84' ? 'CRS:84' : 'EPSG:27700',
    BBOX: [x - reach, y - reach, x + reach, y + reach].join(),
  };
}

/** A map request proves nothing but that it knows a sessionID, which clients choose. So it sees what anyone may. */
function sessionMaps(dataset: Dataset, sessions: Pick<Sessions, 'queryOf'>): MapSource {
  // The dataset gives the same matches for the same search until its contents are replaced.
  const layers = new WeakMap<Matches, SceneLayer>();
  return {
    async scene(sessionId) {
      const query = sessions.queryOf(sessionId);
      if (!query) return undefined;
      const matches = await dataset.searchInSlices(query, 0);
      const layer = layers.get(matches) ?? layerOf(dataset, matches);
      layers.set(matches, layer);
      const { total, available } = matches;
      return {
        layers: [layer],
        arriving: false,
        private: false,
        // Clients must ask each time: the table may be saved again, and a sessionID used for another search.
        expires: Date.now(),
        notice: available < total ? `Only the first ${available} of ${total} matches are shown.` : undefined,
        record: (_provider, uid) => Promise.resolve(dataset.record(uid, 0)),
      };
    },
  };
}

function layerOf({ about }: Dataset, matches: Matches): SceneLayer {
  return {
    id: about.id,
    title: about.title,
    key: randomUUID(),
    async pages(signal) {
      const pages = [];
      for (let offset = 0; offset < matches.available; offset += PAGE_SIZE) {
        pages.push(packPoints(matches.page(offset, PAGE_SIZE)));
        await giveWay();
        signal.throwIfAborted();
      }
      return pages;
    },
    describe: (places) =>
      Promise.resolve(places.map(({ page, index }) => matches.page(page * PAGE_SIZE + index, 1)[0])),
  };
}
