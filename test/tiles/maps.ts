import { randomUUID } from 'node:crypto';
import Fastify from 'fastify';
import sharp from 'sharp';
import { geometryFrom } from '../../core/geo/geojson.ts';
import { partsIn } from '../../core/geo/geometry.ts';
import { locate } from '../../core/geo/location.ts';
import { extentOf } from '../../core/geo/parts.ts';
import { mapRoutes } from '../../tiles/map-routes.ts';
import { packPoints } from '../../tiles/pack-points.ts';

/** A 10 m pixel, with the point P in pixel 100, 100. */
const T = { CRS: 'EPSG:27700', BBOX: '400000,200000,402560,202560', WIDTH: 256, HEIGHT: 256 };

export const site = (uid, easting, northing, { precision, ...more } = {}) => ({
  uid,
  location: locate([easting, northing], 'BRITISH_GRID', precision),
  ...more,
});

/** A record with a GeoJSON geometry, and the bounds that go with it. */
export function shaped(uid, type, coordinates, crs = 'BRITISH_GRID') {
  const { geometry, fault } = geometryFrom({ type, coordinates }, crs);
  if (fault) throw new Error(fault);
  return { uid, geometry, bounds: { ...extentOf(partsIn(geometry, crs)), crs } };
}

/** The position at a corner of a pixel of T. */
export const atPixel = (x, y) => [400_000 + 10 * x, 202_560 - 10 * y];

/** A ring around some pixels of T. */
export const ringOf = (left, top, right, bottom) =>
  [
    [left, top],
    [right, top],
    [right, bottom],
    [left, bottom],
    [left, top],
  ].map(([x, y]) => atPixel(x, y));

export const P = site('P', 401005, 201555, { title: 'Long barrow' });

/** A provider's layer of some records. `loads` counts how often its pages are read. */
export function layerOf(id, records, more = {}, pageSize = 1000) {
  const pages = Array.from({ length: Math.ceil(records.length / pageSize) }, (_, page) =>
    packPoints(records.slice(page * pageSize, (page + 1) * pageSize)),
  );
  const layer = {
    id,
    title: `The ${id} record`,
    key: randomUUID(),
    records,
    loads: 0,
    pages: async () => (layer.loads++, pages),
    describe: async (places) => places.map(({ page, index }) => records[page * pageSize + index]),
    ...more,
  };
  return layer;
}

export const sceneOf = (layers, more = {}) => ({
  layers,
  arriving: false,
  private: false,
  expires: Date.now() + 7_200_000,
  record: async (provider, uid) =>
    layers.find(({ id }) => id === provider).records.find((record) => record.uid === uid),
  ...more,
});

/** The map routes on a free port. `add(layers)` makes a session and gives a client of it. */
export async function startMaps(options = {}) {
  const scenes = new Map();
  const app = Fastify({ forceCloseConnections: true });
  const scene = async (id) => (typeof scenes.get(id) === 'function' ? scenes.get(id)() : scenes.get(id));
  await app.register(mapRoutes, { source: { scene }, publicUrl: ({ host }) => `http://${host}`, ...options });
  const url = await app.listen({ port: 0, host: '127.0.0.1' });
  const add = (layers, more) => {
    const id = `Id.${randomUUID()}`;
    scenes.set(id, typeof layers === 'function' ? layers : sceneOf(layers, more));
    return { id, tiles: `${url}/tiles/${id}`, ...wmsClient(`${url}/wms/${id}`) };
  };
  return { url, add, stop: () => app.close() };
}

/** Each call takes the parameters that differ from a transparent PNG of T. `undefined` leaves one out. */
export function wmsClient(wmsUrl) {
  const ask = (parameters, headers) => {
    const given = Object.entries({ SERVICE: 'WMS', VERSION: '1.3.0', ...parameters }).filter(
      ([, value]) => value !== undefined,
    );
    return fetch(`${wmsUrl}${wmsUrl.includes('?') ? '&' : '?'}${new URLSearchParams(given)}`, { headers });
  };
  const map = (parameters, headers) =>
    ask(
      {
        REQUEST: 'GetMap',
        LAYERS: 'results',
        STYLES: '',
        FORMAT: 'image/png',
        TRANSPARENT: 'TRUE',
        ...T,
        ...parameters,
      },
      headers,
    );
  const info = (parameters) =>
    map({
      REQUEST: 'GetFeatureInfo',
      QUERY_LAYERS: parameters.LAYERS ?? 'results',
      INFO_FORMAT: 'application/json',
      ...parameters,
    });
  return {
    wmsUrl,
    ask,
    map,
    info,
    image: async (parameters) => imageOf(await map(parameters)),
    uids: async (parameters) =>
      (await (await info(parameters)).json()).features.map(({ properties }) => properties.uid),
    capabilities: async (parameters) => (await ask({ REQUEST: 'GetCapabilities', ...parameters })).text(),
  };
}

export const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());

/** A decoded image. `ink` is the box around all that is not clear, and `centre` the middle of that. */
export async function imageOf(source) {
  const bytes = source instanceof Response ? await bytesOf(source) : source;
  if (bytes[0] === 0x3c) throw new Error(bytes.toString());
  const { data, info } = await sharp(bytes).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  let ink;
  for (let at = 0; at < width * height; at++) {
    if (data[4 * at + 3] === 0) continue;
    const [x, y] = [at % width, Math.floor(at / width)];
    ink ??= { left: x, top: y, right: x, bottom: y };
    Object.assign(ink, { left: Math.min(ink.left, x), right: Math.max(ink.right, x), bottom: y });
  }
  const at = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x) + 4)];
  const hex = (x, y) => `#${Buffer.from(at(x, y).slice(0, 3)).toString('hex')}`;
  const centre = ink && [(ink.left + ink.right) / 2, (ink.top + ink.bottom) / 2];
  return { bytes, data, width, height, at, hex, ink, centre, patches: () => patchesOf(width, height, data) };
}

/** The middle of each separate patch of ink. Symbols that touched would show as one. */
function patchesOf(width, height, data) {
  const seen = new Set();
  const centres = [];
  for (let start = 0; start < width * height; start++) {
    if (data[4 * start + 3] === 0) continue;
    const patch = [];
    for (const open = [start]; open.length > 0;) {
      const pixel = open.pop();
      const [x, y] = [pixel % width, Math.floor(pixel / width)];
      if (!data[4 * pixel + 3] || seen.has(pixel)) continue;
      seen.add(pixel);
      patch.push([x, y]);
      open.push(pixel - 1, pixel + 1, pixel - width, pixel + width);
    }
    if (patch.length > 0)
      centres.push([0, 1].map((axis) => patch.reduce((sum, pixel) => sum + pixel[axis], 0) / patch.length));
  }
  return centres;
}

/** How many pixels are not as opaque as they would be with a dot 9 pixels wide on each of some pixels. */
export function wrongPixels({ width, height, data }, pixels) {
  const nearest = new Float64Array(width * height).fill(Infinity);
  for (const [x, y] of pixels) {
    for (let dy = -4; dy <= 4; dy++) {
      for (let dx = -4, at = (y + dy) * width + x - 4; dx <= 4; dx++, at++)
        nearest[at] = Math.min(nearest[at], dx * dx + dy * dy);
    }
  }
  const isWrong = (squared, alpha) =>
    squared <= 16 ? alpha !== 255 : squared >= 25 ? alpha !== 0 : alpha === 0;
  return nearest.filter((squared, at) => isWrong(squared, data[4 * at + 3])).length;
}

/** The status and code of a service exception, such as "400 InvalidCRS". */
export async function exceptionOf(response) {
  return `${response.status} ${/<ServiceException code="(\w+)"/.exec(await response.text())?.[1]}`;
}

/** A repeatable stream of numbers from 0 to 1. */
function randomFrom(seed) {
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

/** Whole-metre positions within a square: most in towns of many sizes, and the rest spread evenly. */
export function clusteredPositions(count, { x, y, side }, seed = 1) {
  const random = randomFrom(seed);
  const towns = Array.from({ length: 300 }, () => [random(), random(), 0.003 + 0.03 * random() ** 2]);
  const positions = [];
  while (positions.length < count) {
    const [townX, townY, spread] = towns[Math.floor(random() ** 2 * towns.length)];
    const [distance, turn] = [spread * Math.sqrt(-2 * Math.log(1 - random())), 2 * Math.PI * random()];
    const place =
      random() < 0.2
        ? [random(), random()]
        : [townX + distance * Math.cos(turn), townY + distance * Math.sin(turn)];
    if (place.every((share) => share >= 0 && share < 1)) {
      positions.push([x + Math.floor(place[0] * side), y + Math.floor(place[1] * side)]);
    }
  }
  return positions;
}
