// Uncached tiles beside MapServer's, and cached tiles beside a bare route. One client, over loopback.
// TILES_CASES chooses some cases, such as "points-200,outlines-100", and TILES_SECONDS is the time for each.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'undici';
import { clientOf } from '../test/support/gateway.ts';
import { freePort } from '../test/support/ports.ts';
import { startProcess } from '../test/support/processes.ts';
import { startMapServer } from '../test/tiles/mapserver.ts';
import { median, printTable, time } from './report.ts';
import { featuresOf, LAYERS, squareHolding } from './tiles-layers.ts';

/** Each is a view that holds so many of one layer's records. */
const UNCACHED = [
  { name: 'points-200', layer: 'points', inView: 200, target: 6 },
  { name: 'points-10000', layer: 'points', inView: 10_000, target: 15 },
  { name: 'points-100000', layer: 'points', inView: 100_000, target: 40 },
  { name: 'points-400000', layer: 'crowd', inView: 400_000, target: 100 },
  { name: 'outlines-100', layer: 'parks', inView: 100, target: 5 },
  { name: 'outlines-10000', layer: 'parks', inView: 10_000, target: 5 },
  { name: 'enlarged-10000', layer: 'enlarged', inView: 10_000, target: 5 },
];
const CASES = [
  ...UNCACHED,
  { name: 'cached', layer: 'points' },
  { name: 'posters', layer: 'crowd' },
  { name: 'memory', layer: 'crowd' },
];
const NAMES = CASES.map(({ name }) => name);
const chosen = process.env.TILES_CASES?.split(',') ?? NAMES;
const seconds = Number(process.env.TILES_SECONDS ?? 4);
const unknown = chosen.find((name) => !NAMES.includes(name));
if (unknown !== undefined) throw new Error(`There is no case "${unknown}". Choose from ${NAMES.join(', ')}.`);
if (!(seconds > 0)) throw new Error(`TILES_SECONDS must be above 0, not "${process.env.TILES_SECONDS}".`);
const isChosen = ({ name }) => chosen.includes(name);
const layersOf = (cases) => [...new Set(cases.filter(isChosen).map(({ layer }) => layer))];

/** The two servers take turns of about this long, which spreads any noise over both. */
const TURN_MS = 100;
/** Before it is timed, our server is warmed up for this share of a case's time. */
const WARM_UP_SHARE = 0.75;

/** How many tiles are timed in each of the other styles. */
const STYLE_TILES = 9;

/** The id of the search that holds each layer. */
const sessions = {};
let shifts = 0;

/** Each call moves the square by another millimetre, so that no tile is ever asked for twice. */
function getMap(layer, square, style = '') {
  const [x, y] = [square.x + 0.001 * shifts++, square.y];
  const box = [x, y, x + square.side, y + square.side];
  return `SERVICE=WMS&VERSION=1.3.0&REQUEST=GetMap&LAYERS=${layer}&STYLES=${style}&CRS=EPSG:27700&BBOX=${box}&WIDTH=256&HEIGHT=256&FORMAT=image/png&TRANSPARENT=TRUE`;
}

/** The CPU time that Linux has given so far to every thread of a process and of its children. */
function cpuMs(pid) {
  let ms = 0;
  for (const thread of readdirSync(`/proc/${pid}/task`)) {
    const read = (file) =>
      readFileSync(`/proc/${pid}/task/${thread}/${file}`, 'utf8').split(' ').filter(Boolean);
    ms += Number(read('schedstat')[0]) / 1e6;
    for (const child of read('children')) ms += cpuMs(child);
  }
  return ms;
}

async function fetchTile(client, path) {
  let bytes;
  const ms = await time(async () => {
    const { headers, body } = await client.request({ method: 'GET', path });
    bytes = (await body.arrayBuffer()).byteLength;
    if (headers['content-type'] !== 'image/png') throw new Error(`${path} did not give a PNG.`);
  });
  return { ms, bytes };
}

async function repeat(times, work) {
  const results = [];
  while (results.length < times) results.push(await work());
  return results;
}

const middle = (tiles, key) => median(tiles.map((tile) => tile[key]));
const figure = (value, digits = 0) =>
  value.toLocaleString('en-GB', { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** Does some work at least once, and again until the time is up. */
async function repeatFor(ms, work) {
  const end = performance.now() + ms;
  const results = [await work()];
  while (performance.now() < end) results.push(await work());
  return results;
}

async function uncachedTiles(ours, theirs, pids) {
  const [rows, details] = [[], []];
  for (const { name, layer, inView, target } of UNCACHED.filter(isChosen)) {
    const square = squareHolding(layer, inView);
    const ourTile = (style) => fetchTile(ours, `/wms/${sessions[layer]}?${getMap('results', square, style)}`);
    const theirTile = () => fetchTile(theirs, `/mapserv?map=peer&${getMap(layer, square)}`);
    const first = await ourTile();
    await repeatFor(1000 * seconds * WARM_UP_SHARE, ourTile);
    await theirTile();

    const [mine, peer] = [[], []];
    const before = pids.map(cpuMs);
    await repeatFor(1000 * seconds, async () => {
      peer.push(...(await repeatFor(TURN_MS, theirTile)));
      mine.push(...(await repeatFor(TURN_MS, ourTile)));
    });
    const [ourCpu, theirCpu] = [mine, peer].map((tiles, at) => (cpuMs(pids[at]) - before[at]) / tiles.length);
    const [ourMs, theirMs] = [middle(mine, 'ms'), middle(peer, 'ms')];
    rows.push({
      Case: name,
      'MapServer, tiles a second': figure(1000 / theirMs, 1),
      'MapServer, CPU ms': figure(theirCpu, 1),
      'Lychgate, tiles a second': figure(1000 / ourMs, 1),
      'Lychgate, CPU ms': figure(ourCpu, 2),
      'Times faster': figure(theirMs / ourMs, 1),
      'Times less CPU': figure(theirCpu / ourCpu, 1),
      Target: target,
    });
    const styleMs = async (style) => figure(middle(await repeat(STYLE_TILES, () => ourTile(style)), 'ms'), 1);
    details.push({
      Case: name,
      'Metres to a pixel': figure(square.side / 256),
      'MapServer, bytes': figure(middle(peer, 'bytes')),
      'Lychgate, bytes': figure(middle(mine, 'bytes')),
      'First tile, ms': figure(first.ms),
      'Clusters, ms': await styleMs('clusters'),
      'Heat map, ms': await styleMs('heatmap'),
    });
  }
  if (rows.length > 0) [rows, details].forEach(printTable);
}

function rateOf(url) {
  const report = execFileSync('wrk', ['-t1', '-c16', '-d1s', url]).toString();
  if (report.includes('Non-2xx')) throw new Error(`${url} failed:\n${report}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(report)[1]);
}

async function cachedTiles(origin, bareOrigin) {
  const rows = [];
  const tiles = {
    WMS: `/wms/${sessions.points}?${getMap('results', squareHolding('points', 10_000))}`,
    XYZ: `/tiles/${sessions.points}/27700/1/5/10.png`,
  };
  for (const [name, path] of Object.entries(tiles)) {
    const bytes = await (await fetch(`${bareOrigin}/copy?url=${encodeURIComponent(origin + path)}`)).json();
    for (const url of [origin + path, origin + path, `${bareOrigin}/bare`]) rateOf(url);
    const turns = await repeat(5, () => ({
      cached: rateOf(origin + path),
      bare: rateOf(`${bareOrigin}/bare`),
    }));
    rows.push({
      'Cached tile': `${name}, ${figure(bytes)} bytes`,
      'Requests a second': figure(middle(turns, 'cached')),
      'Bare route': figure(middle(turns, 'bare')),
      Share: `${figure(100 * median(turns.map(({ cached, bare }) => cached / bare)))}%`,
      Target: '70%',
    });
  }
  printTable(rows);
}

/** How long other requests wait while the largest image allowed is drawn from the most points. */
async function posters(ours, bareOrigin) {
  const rows = [];
  for (const style of ['points', 'clusters', 'heatmap']) {
    const query = getMap('basemap,results', LAYERS.crowd.square, `,${style}`).replaceAll(
      /(WIDTH|HEIGHT)=256/g,
      '$1=4096',
    );
    let poster;
    const drawn = fetchTile(ours, `/wms/${sessions.crowd}?${query}`).then((result) => (poster = result));
    const other = new Client(bareOrigin);
    const waits = [];
    const probe = async () => {
      for (; !poster; await sleep(2)) waits.push((await fetchTile(other, '/bare')).ms);
    };
    await Promise.all([drawn, probe()]);
    await other.close();
    rows.push({
      '4096 px image': style,
      'Drawn in, ms': figure(poster.ms),
      'Longest wait of another request, ms': figure(Math.max(...waits), 1),
    });
  }
  printTable(rows);
}

async function memory(origin) {
  const points = LAYERS.crowd.count;
  const { packed, index } = await (await fetch(`${origin}/bytes/crowd`)).json();
  const each = (bytes) => figure(bytes / points, 1);
  printTable([
    { 'Bytes a point, stored': each(packed), Index: each(index), Both: each(packed + index), Target: 40 },
  ]);
}

const peer = await startMapServer(
  Object.fromEntries(layersOf(UNCACHED).map((layer) => [layer, featuresOf(layer)])),
);
let server;
try {
  const script = ['--import', './test/support/typescript.js', 'bench/tiles-server.ts'];
  const barePort = await freePort();
  server = await startProcess(process.execPath, (port) => [
    ...script,
    JSON.stringify({ port, barePort, layers: layersOf(CASES) }),
  ]);
  const [origin, bareOrigin] = [server.port, barePort].map((port) => `http://127.0.0.1:${port}`);
  for (const layer of layersOf(CASES)) {
    const { id, map } = await clientOf(origin).search({ text: 'all' }, 'id map { points }', {
      providers: [layer],
    });
    if (map.points !== LAYERS[layer].count)
      throw new Error(`The search for ${layer} has ${map.points} points.`);
    sessions[layer] = id;
  }
  const clients = [new Client(origin), new Client(new URL(peer.url).origin)];
  await uncachedTiles(...clients, [server.pid, peer.pid]);
  if (chosen.includes('cached')) await cachedTiles(origin, bareOrigin);
  if (chosen.includes('posters')) await posters(clients[0], bareOrigin);
  await Promise.all(clients.map((client) => client.close()));
  if (chosen.includes('memory')) await memory(bareOrigin);
} finally {
  await Promise.all([peer.stop(), server?.stop()]);
}
