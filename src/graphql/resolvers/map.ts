// Resolves a search's map: the addresses that tiles/ serves, and the figures that src/maps works out.
import { layerNames, tileJsonUrl, tileUrl, wmsUrl } from '../../../tiles/map-urls.ts';
import { checkOrder } from '../../export/choose-records.ts';
import { figureUrl } from '../../figure/figure-url.ts';
import { mapFigures, type MapFigures } from '../../maps/map-figures.ts';
import { searchArea } from '../../maps/search-area.ts';
import type { Context } from '../context.ts';
import type { GqlResolvers } from '../generated.ts';
import type { SearchMapModel } from '../models.ts';
import { parseFilter } from '../parse-filter.ts';

export const mapResolvers: GqlResolvers = {
  Search: {
    map(snapshot, args, { engine, merger, signal }) {
      const filter = parseFilter(args.filter, engine);
      let figures: Promise<MapFigures> | undefined;
      // The figures are worked out once, and only if a field asks for them.
      const figuresOnce = (): Promise<MapFigures> => {
        figures ??= mapFigures(merger, snapshot, filter, signal);
        return figures;
      };
      return { snapshot, filter, figures: figuresOnce };
    },
  },

  SearchMap: {
    wmsUrl: (map, _, context) => wmsUrl(context.baseUrl, addressOf(map, context)),
    tileUrl: (map, { grid, format }, context) =>
      tileUrl(context.baseUrl, addressOf(map, context), grid, format),
    tileJsonUrl: (map, { grid, format }, context) =>
      tileJsonUrl(context.baseUrl, addressOf(map, context), grid, format),
    figureUrl(map, { numbered, collapse, orderBy, title }, context) {
      const options = { numbered, collapse, order: orderBy ?? undefined, title: title ?? undefined };
      checkOrder(map.snapshot.search.session.query, options.order);
      return figureUrl(context.baseUrl, addressOf(map, context), options);
    },
    layers: ({ snapshot }) =>
      layerNames(
        snapshot.results.map(({ source }) => source.id),
        searchArea(snapshot.search.session.query).length > 0,
      ),
    bounds: async (map) => (await map.figures()).bounds,
    points: async (map) => (await map.figures()).points,
    unlocated: async (map) => (await map.figures()).unlocated,
    complete: ({ snapshot, filter }) =>
      snapshot.results.every(({ source, whole }) => whole || !filter.admitsProvider(source.id)),
  },
};

function addressOf({ snapshot, filter }: SearchMapModel, { addresses }: Context): string {
  return addresses.write(snapshot.search.session, filter.toView());
}
