// Uncached tiles beside MapServer's, and cached tiles beside a bare route. One client, over loopback.
import { execFileSync } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from 'undici';
import { clientOf } from '../test/support/gateway.ts';
import { freePort } from '../test/support/ports.ts';
import { startProcess } from '../test/support/processes.ts';
import { clusteredPositions } from '../test/tiles/maps.ts';
import { startMapServer } from '../test/tiles/mapserver.ts';
import { median, printTable, time } from './report.ts';

const square = { x: 300_000, y: 100_000, side: 256_000 };
const CASES = [
  { points: 200, target: 4, rounds: 60 },
  { points: 10_000, target: 15, rounds: 15 },
  { points: 100_000, target: 40, rounds: 5 },
  { points: 400_000, target: 100, rounds: 3 },
];
const sizes = CASES.map(({ points }) => points);
const OURS_PER_ROUND = 5;

/** The id of the search that holds each number of points. */
const sessions = {};
let shifts = 0;

/** Each call moves the box by another 10 cm, so that no tile is ever asked for twice. */
function getMap(layer, style = '') {
  const [x, y] = [square.x + 0.1 * shifts++, square.y];
  const box = [x, y, x + square.side, y + square.side];
  return `SERVICE=WMS&VERSION=1.3.0&REQUEST=GetMap&LAYERS=${layer}&STYLES=${style}&CRS=EPSG:27700&BBOX=${box}&WIDTH=256&HEIGHT=256&FORMAT=image/png&TRANSPARENT=TRUE`;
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

async function uncachedTiles(ours, theirs) {
  const rows = [];
  for (const { points, target, rounds } of CASES) {
    const ourTile = (style) => fetchTile(ours, `/wms/${sessions[points]}?${getMap('results', style)}`);
    const theirTile = () => fetchTile(theirs, `/mapserv?map=peer&${getMap(`p${points}`)}`);
    const first = await ourTile();
    await repeat(rounds * 10, ourTile);
    await theirTile();
    // Taking turns spreads any noise over both.
    const [mine, peer] = [[], []];
    for (let round = 0; round < rounds; round++) {
      peer.push(await theirTile());
      mine.push(...(await repeat(OURS_PER_ROUND, ourTile)));
    }
    rows.push({
      'Points in view': figure(points),
      'MapServer, ms': figure(middle(peer, 'ms'), 1),
      'Lychgate, ms': figure(middle(mine, 'ms'), 2),
      'Times faster': figure(middle(peer, 'ms') / middle(mine, 'ms'), 1),
      Target: target,
      'MapServer, bytes': figure(middle(peer, 'bytes')),
      'Lychgate, bytes': figure(middle(mine, 'bytes')),
      'First tile, ms': figure(first.ms),
      'Clusters, ms': figure(middle(await repeat(25, () => ourTile('clusters')), 'ms'), 1),
      'Heat map, ms': figure(middle(await repeat(25, () => ourTile('heatmap')), 'ms'), 1),
    });
  }
  printTable(rows);
}

function rateOf(url) {
  const report = execFileSync('wrk', ['-t1', '-c16', '-d1s', url]).toString();
  if (report.includes('Non-2xx')) throw new Error(`${url} failed:\n${report}`);
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(report)[1]);
}

async function cachedTiles(origin, bareOrigin) {
  const rows = [];
  const tiles = {
    WMS: `/wms/${sessions[10_000]}?${getMap('results')}`,
    XYZ: `/tiles/${sessions[10_000]}/27700/1/5/10.png`,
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
    const query = getMap('basemap,results', `,${style}`).replaceAll(/(WIDTH|HEIGHT)=256/g, '$1=4096');
    let poster;
    const drawn = fetchTile(ours, `/wms/${sessions[sizes.at(-1)]}?${query}`).then(
      (result) => (poster = result),
    );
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
  const points = sizes.at(-1);
  const { packed, index } = await (await fetch(`${origin}/bytes/${points}`)).json();
  const each = (bytes) => figure(bytes / points, 1);
  printTable([
    { 'Bytes a point, stored': each(packed), Index: each(index), Both: each(packed + index), Target: 40 },
  ]);
}

const peer = await startMapServer(
  Object.fromEntries(sizes.map((size) => [`p${size}`, clusteredPositions(size, square)])),
);
let server;
try {
  const script = ['--import', './test/support/typescript.js', 'bench/tiles-server.ts'];
  const barePort = await freePort();
  server = await startProcess(process.execPath, (port) => [
    ...script,
    JSON.stringify({ port, barePort, sizes, square }),
  ]);
  const [origin, bareOrigin] = [server.port, barePort].map((port) => `http://127.0.0.1:${port}`);
  for (const size of sizes) {
    const { id, map } = await clientOf(origin).search({ text: 'all' }, 'id map { points }', {
      providers: [size],
    });
    if (map.points !== size) throw new Error(`The search for ${size} points has ${map.points}.`);
    sessions[size] = id;
  }
  const clients = [new Client(origin), new Client(new URL(peer.url).origin)];
  await uncachedTiles(...clients);
  await cachedTiles(origin, bareOrigin);
  await posters(clients[0], bareOrigin);
  await Promise.all(clients.map((client) => client.close()));
  await memory(bareOrigin);
} finally {
  await Promise.all([peer.stop(), server?.stop()]);
}
