// Serves XYZ tiles and their TileJSON. A tile's address becomes the same MapRequest that a WMS GetMap does.
import type { FastifyReply } from 'fastify';
import { quote } from '../../core/input-error.ts';
import { escapeXml } from '../../core/xml/write-xml.ts';
import { creditOf } from '../credits.ts';
import { COASTLINE_CREDIT } from '../draw/draw-basemap.ts';
import { VECTOR_FORMAT } from '../draw/drawing.ts';
import { PROJECTIONS } from '../geometry/projection.ts';
import type { LayerRequest, MapRequest } from '../map-request.ts';
import type { MapService } from '../map-service.ts';
import { BASE_LAYER, GRID_PATHS, RESULTS_LAYER, tileUrl, type TileFormatName } from '../map-urls.ts';
import type { Parameters } from '../parameters.ts';
import { readLayers } from '../read-layers.ts';
import { sceneBounds } from '../scene-bounds.ts';
import { cacheControl, noticeOf } from '../send-map.ts';
import { ServiceException } from '../service-exception.ts';
import { TILE_GRIDS, TILE_SIZE, tileBox, type TileGrid } from './tile-grids.ts';
import { tileJson } from './tile-json.ts';

const PATH = /^([^/]+)\/(\d+)\/(?:(\d{1,2})\/(\d{1,8})\/(\d{1,8})(?:@([1-4])x)?\.(png|mvt)|(png|mvt)\.json)$/;

/** `path` is what follows `/tiles/`. In place of a session's id, `basemap` gives the base map alone. */
export function serveTiles(
  reply: FastifyReply,
  service: MapService,
  path: string,
  parameters: Parameters,
): MapRequest | Promise<void> {
  const [, id = '', code, z, x, y, density = '1', tileType, jsonType] = PATH.exec(path) ?? [];
  const grid = TILE_GRIDS.find(({ name }) => GRID_PATHS[name] === code);
  if (!grid) {
    throw new ServiceException(
      'TileNotFound',
      'A tile is /tiles/SESSION/GRID/Z/X/Y.png or .mvt, and its TileJSON /tiles/SESSION/GRID/png.json or mvt.json, where GRID is 27700 or 3857.',
    );
  }
  const format = (tileType ?? jsonType) === 'png' ? 'PNG' : 'MVT';
  const request = readRequest(id, format, parameters, service);
  if (jsonType) return sendTileJson(reply, service, request, { grid, format, parameters });

  const box = tileBox(grid, Number(z), Number(x), Number(y));
  if (!box) throw new ServiceException('TileNotFound', `The grid has no tile ${quote([z, x, y].join('/'))}.`);
  const scale = format === 'PNG' ? Number(density) : 1;
  const side = TILE_SIZE * scale;
  if (side > service.limits.maxSize)
    throw new ServiceException(
      'LimitExceeded',
      `An image can be at most ${service.limits.maxSize} pixels wide, not ${side}.`,
    );
  const view = { projection: grid.name, box, width: side, height: side, scale };
  return {
    ...request,
    output: { view, format: format === 'PNG' ? 'image/png' : VECTOR_FORMAT },
  };
}

function readRequest(
  id: string,
  format: TileFormatName,
  parameters: Parameters,
  { limits }: MapService,
): LayerRequest {
  const sessionId = id === BASE_LAYER ? undefined : id;
  const names = parameters.get('LAYERS') ?? (sessionId ? RESULTS_LAYER : BASE_LAYER);
  // `style` is for every layer of results; `styles` pairs with the layers, as in WMS.
  const shared = parameters.get('STYLE') ?? '';
  const layers = readLayers(names, parameters.get('STYLES') ?? '', limits).map(({ name, style }) => ({
    name,
    style: style || (name.startsWith(RESULTS_LAYER) ? shared : ''),
  }));
  if (
    format === 'MVT' &&
    layers.some(({ name, style }) => name === BASE_LAYER || !/^(points|default|)$/i.test(style))
  ) {
    throw new ServiceException(
      'InvalidFormat',
      'A vector tile holds only points and shapes. Ask for the base map and other styles as PNG.',
    );
  }
  return { sessionId, layers, provider: parameters.get('PROVIDER'), uid: parameters.get('UID') };
}

async function sendTileJson(
  reply: FastifyReply,
  service: MapService,
  request: LayerRequest,
  { grid, format, parameters }: { grid: TileGrid; format: TileFormatName; parameters: Parameters },
): Promise<void> {
  const { scene, choices } = await service.choose(request);
  const hasBasemap = choices.some(({ kind }) => kind === 'basemap');
  const layers = choices.flatMap(({ sources }) => sources.map(({ layer }) => layer));
  const credits = [creditOf(layers.filter((layer) => 'pages' in layer)), hasBasemap && COASTLINE_CREDIT];
  const template = tileUrl(
    service.options.publicUrl(reply.request),
    request.sessionId ?? BASE_LAYER,
    grid.name,
    format,
  );
  const query = parameters.only(['layers', 'style', 'styles', 'provider', 'uid']);
  const document = tileJson({
    name: service.options.title ?? 'Lychgate',
    description: noticeOf(scene) || undefined,
    // Clients show this as HTML.
    attribution: escapeXml(credits.filter(Boolean).join(' ')) || undefined,
    template: query ? `${template}?${query}` : template,
    grid,
    format,
    degrees:
      scene && !hasBasemap
        ? await sceneBounds(service, scene, layers, service.askerOf(reply))
        : PROJECTIONS[grid.name].domain,
  });
  void reply.header('cache-control', cacheControl(scene, true)).send(document);
}
