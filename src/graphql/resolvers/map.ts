import { unionOf } from '../../../core/geo/box.ts';
import { layerNames, tileJsonUrl, tileUrl, wmsUrl } from '../../../tiles/map-urls.ts';
import { locatedOf, sum } from '../../search/result-state.ts';
import type { GqlResolvers } from '../generated.ts';

export const mapResolvers: GqlResolvers = {
  Search: { map: (snapshot) => snapshot },

  SearchMap: {
    wmsUrl: ({ search }, _, { baseUrl, links }) => wmsUrl(baseUrl, links.write(search.session)),
    tileUrl: ({ search }, { grid, format }, { baseUrl, links }) =>
      tileUrl(baseUrl, links.write(search.session), grid, format),
    tileJsonUrl: ({ search }, { grid, format }, { baseUrl, links }) =>
      tileJsonUrl(baseUrl, links.write(search.session), grid, format),
    layers: ({ results }) => layerNames(results.map(({ source }) => source.id)),
    bounds: ({ results }) =>
      unionOf(
        results.map(({ bounds }) => bounds),
        'BRITISH_GRID',
      ),
    points: ({ results }) => sum(results, ({ state }) => locatedOf(state)),
    unlocated: ({ results }) => sum(results, ({ state, fetched }) => fetched - locatedOf(state)),
    complete: ({ results }) => results.every(({ whole }) => whole),
  },
};
