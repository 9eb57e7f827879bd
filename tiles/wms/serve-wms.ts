// Serves WMS. Each kind of request has a handler here. GetMap returns a MapRequest for map-routes.ts to draw,
// and the others send their own replies.
import type { FastifyReply } from 'fastify';
import { quote } from '../../core/input-error.ts';
import { chooseLayer } from '../choose-layers.ts';
import { legendSize } from '../draw/draw-legend.ts';
import { imageView } from '../geometry/view.ts';
import type { LayerRequest, MapRequest } from '../map-request.ts';
import type { MapService } from '../map-service.ts';
import { AREA_LAYER, BASE_LAYER, wmsUrl } from '../map-urls.ts';
import { invalid, type Parameters } from '../parameters.ts';
import { readLayers } from '../read-layers.ts';
import { cacheControl } from '../send-map.ts';
import { ServiceException } from '../service-exception.ts';
import { capabilities } from './capabilities.ts';
import { findFeatures } from './find-features.ts';
import { infoWriter } from './info-formats.ts';
import { legendRows } from './legend-rows.ts';
import { readEncoding, readScale, readView } from './read-output.ts';
import { readProbe } from './read-probe.ts';
import { sendXml } from './send-xml.ts';
import { versionOf } from './version.ts';

type RequestHandler = (
  reply: FastifyReply,
  service: MapService,
  sessionId: string | undefined,
  parameters: Parameters,
) => MapRequest | Promise<void>;

/** `path` is what follows `/wms/`: a session's id, or nothing. */
export function serveWms(
  reply: FastifyReply,
  service: MapService,
  path: string,
  parameters: Parameters,
): MapRequest | Promise<void> {
  reply.header('x-content-type-options', 'nosniff');
  const named = parameters.get('SERVICE');
  if (named && named.toUpperCase() !== 'WMS') throw invalid('SERVICE', named, 'This is a WMS.');
  const request = parameters.get('REQUEST');
  const handler = HANDLERS.get(request?.toLowerCase() ?? '');
  if (handler)
    return handler(reply, service, path.split('/', 1)[0] || parameters.get('SESSIONID'), parameters);

  const choice = 'Choose from GetCapabilities, GetMap, GetFeatureInfo and GetLegendGraphic.';
  throw request === undefined
    ? new ServiceException('MissingParameterValue', `The parameter REQUEST is missing. ${choice}`)
    : new ServiceException('OperationNotSupported', `There is no request ${quote(request)}. ${choice}`);
}

const getCapabilities: RequestHandler = async (reply, service, sessionId, parameters) => {
  const scene = await service.scene(sessionId);
  const version = versionOf(parameters);
  // An address that names a record goes on naming it, which lets a desktop client show the `record` layer.
  const kept = parameters.only(['provider', 'uid']);
  const address = `${wmsUrl(service.options.publicUrl(reply.request), sessionId)}?${kept && `${kept}&`}`;
  reply.header('cache-control', cacheControl(scene, true));
  sendXml(
    reply,
    version,
    'capabilities',
    await capabilities(service, scene, version, address, service.askerOf(reply)),
  );
};

const getMap: RequestHandler = (_, service, sessionId, parameters) => {
  const { layers, provider, uid } = layerRequest(service, sessionId, parameters, 'LAYERS');
  const view = readView(parameters, service.limits);
  const { format, background } = readEncoding(parameters);
  return { sessionId, layers, provider, uid, output: { view, format, background } };
};

const getFeatureInfo: RequestHandler = async (reply, service, sessionId, parameters) => {
  const drawn = layerRequest(
    service,
    sessionId,
    parameters,
    parameters.get('LAYERS') ? 'LAYERS' : 'QUERY_LAYERS',
  );
  const layers = readLayers(parameters.require('QUERY_LAYERS'), '', service.limits).map(
    (queried) => drawn.layers.findLast(({ name }) => name === queried.name) ?? queried,
  );
  const probe = readProbe(parameters, readView(parameters, service.limits));
  const { type, write } = infoWriter(parameters.get('INFO_FORMAT'));
  const recordless = layers.find(({ name }) => name === BASE_LAYER || name === AREA_LAYER);
  if (recordless) {
    throw new ServiceException(
      'LayerNotQueryable',
      `The layer ${quote(recordless.name)} has no records to tell of.`,
    );
  }
  const { scene, choices } = await service.choose({ ...drawn, layers });
  const findings = await findFeatures(service, scene, choices, probe, service.askerOf(reply));
  void reply
    .headers({
      'cache-control': cacheControl(scene, true),
      'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'",
    })
    .type(type)
    .send(write(findings));
};

const getLegendGraphic: RequestHandler = async (reply, service, sessionId, parameters) => {
  const layer = { name: parameters.require('LAYER'), style: parameters.get('STYLE') ?? '' };
  const scene = layer.name === BASE_LAYER ? undefined : await service.scene(sessionId);
  const rows = legendRows(chooseLayer(layer, scene, service.options.aliases));
  const scale = readScale(parameters);
  const encoding = readEncoding(parameters);
  const view = imageView(legendSize(rows, scale), scale);
  const body = await service.render(
    { ...encoding, view, parts: [{ kind: 'legend', rows }] },
    service.askerOf(reply),
  );
  void reply.header('cache-control', cacheControl(scene)).type(encoding.format).send(body);
};

const HANDLERS = new Map([
  ['getcapabilities', getCapabilities],
  ['getmap', getMap],
  ['getfeatureinfo', getFeatureInfo],
  ['getlegendgraphic', getLegendGraphic],
]);

function layerRequest(
  service: MapService,
  sessionId: string | undefined,
  parameters: Parameters,
  name: string,
): LayerRequest {
  const layers = readLayers(parameters.require(name), parameters.get('STYLES') ?? '', service.limits);
  return { sessionId, layers, provider: parameters.get('PROVIDER'), uid: parameters.get('UID') };
}
