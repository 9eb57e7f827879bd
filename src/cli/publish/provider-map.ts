import { randomUUID } from 'node:crypto';
import type { Matches } from '../../../catalogue/matches.ts';
import { giveWay } from '../../../core/steps.ts';
import { mapRoutes } from '../../../tiles/map-routes.ts';
import { packPoints } from '../../../tiles/pack-points.ts';
import type { MapSource, SceneLayer } from '../../../tiles/scene.ts';
import type { Dataset } from '../../../toolkit/dataset.ts';
import { serveHeritageGateway } from '../../../toolkit/serve/heritage-gateway/serve.ts';
import type { Sessions } from '../../../toolkit/serve/heritage-gateway/sessions.ts';
import type { Serve } from '../../../toolkit/serve/publication.ts';

const PAGE_SIZE = 2000;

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

/** A map request proves nothing but that it knows a sessionID, which clients choose. So it sees what anyone may. */
function sessionMaps(dataset: Dataset, sessions: Sessions): MapSource {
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
