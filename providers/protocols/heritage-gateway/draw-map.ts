import type { HttpClient } from '../../transport/http/http-client.ts';
import { ProviderError } from '../../provider-error.ts';
import type { MapRequest } from '../../provider.ts';
import type { WmsAttributes } from './messages/read-resource.ts';
import { reprojected } from './reproject-picture.ts';

/** The provider's own picture of a search, from the WMS that its resource file names. */
export function drawMap(
  wms: WmsAttributes,
  request: MapRequest,
  http: HttpClient,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const ownCrs = wms.wkid === undefined ? request.crs : `EPSG:${wms.wkid}`;
  return reprojected(request, ownCrs, (frame) => fetchPicture(wms, { ...request, ...frame }, http, signal));
}

async function fetchPicture(
  wms: WmsAttributes,
  request: MapRequest,
  http: HttpClient,
  signal: AbortSignal,
): Promise<Uint8Array> {
  const reply = await http.send({ url: getMapUrl(wms, request) }, signal);
  // A WMS reports its exceptions with status 200.
  if (reply.contentType.toLowerCase().startsWith('image/')) return reply.bytes;
  throw new ProviderError("The provider's map service sent no picture.", {
    cause: reply.text({ ...reply, bytes: reply.bytes.subarray(0, 1000) }),
  });
}

function getMapUrl({ path, layers, version }: WmsAttributes, request: MapRequest): string {
  const { token, layer, uid, crs, bbox, width, height } = request;
  const names = layer === 'single' ? layers.single : (layers[layer] ?? layers.selection ?? layers.all);
  if (names === undefined) {
    throw new ProviderError(`The provider's map has no "${layer}" layer.`, { unsupported: true });
  }
  const isVersion13 = version.startsWith('1.3');
  const [west, south, east, north] = bbox;
  const parameters = new URLSearchParams({
    SERVICE: 'WMS',
    VERSION: version,
    REQUEST: 'GetMap',
    LAYERS: names,
    STYLES: '',
    [isVersion13 ? 'CRS' : 'SRS']: crs,
    // From 1.3.0 a box follows its system's own axes, and EPSG:4326 puts latitude first.
    BBOX: (isVersion13 && crs === 'EPSG:4326' ? [south, west, north, east] : bbox).join(),
    WIDTH: String(width),
    HEIGHT: String(height),
    FORMAT: 'image/png',
    TRANSPARENT: 'TRUE',
    // Section 6.3.3.4 has the single layer filter on %UID%.
    ...(uid !== undefined && { UID: uid }),
  });
  // The path's own parameters stay as written: MapServer's `map` is often a Windows path.
  const [address = '', own = ''] = path.replace(/%sessionID%/gi, encodeURIComponent(token)).split(/\?(.*)/);
  const kept = own
    .split('&')
    .filter((pair) => pair && !parameters.has(pair.replace(/=.*/, '').toUpperCase()));
  return `${address}?${[...kept, parameters.toString().replaceAll('+', '%20')].join('&')}`;
}
