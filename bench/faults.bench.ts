// Two gateways under load while things break. Each client starts a search at one and reads it whole from the
// other. An answer is wrong if it claims to be exact or complete and is not, or holds a record that it should not.
import { setTimeout as sleep } from 'node:timers/promises';
import { startHttp } from '../test/support/processes.ts';
import { startCluster, startSentinel } from '../test/support/redis-layouts.ts';
import { startRedis } from '../test/support/redis.ts';
import { publishRows, relay, serve } from './lychgate-process.ts';
import { printTable } from './report.ts';
import { soak } from './soak.ts';

const [ROWS, WORDS, CLIENTS] = [6000, 100, 6];
const uidsFor = (word) => Array.from({ length: ROWS / WORDS }, (_, n) => `r${n * WORDS + word}`);
const READ = `query ($id: ID!) { session(id: $id, until: FETCHED) {
  results { status total exact message records(first: 100) { nodes { uid } } } map { complete points } } }`;
const MAP =
  'REQUEST=GetMap&VERSION=1.3.0&LAYERS=results&CRS=EPSG:27700&BBOX=400000,200000,409000,209000&WIDTH=64&HEIGHT=64&FORMAT=image/png';

const provider = await publishRows(ROWS, (n) => `Barrow w${n % WORDS}`);
let misbehave;
const front = await startHttp(async (request, response) => {
  front.requests.length = 0;
  const reply = await relay(request, provider.url);
  await sleep(10);
  if (!misbehave?.(reply, response)) response.setHeader('content-type', 'text/xml').end(reply);
});

/** One search, its pages and its map. Gives "right", "partial" (and says so), "wrong" or an error's code. */
async function visit([first, second], word, pictures, tally) {
  const ask = async (gateway, query, variables = {}) => {
    tally.requests++;
    const { data, errors } = await gateway.graphql(query, variables);
    if (errors) throw Object.assign(new Error(), { code: errors[0].extensions.code });
    return data;
  };
  const { search } = await ask(first, `{ search(query: { text: "w${word}" }) { id total exact } }`);
  const expected = uidsFor(word);
  if (search.exact && search.total !== 2 * expected.length) return 'wrong';
  const { session } = await ask(second, READ, { id: search.id });
  if (!session) return 'session lost';

  for (const { status, total, exact, message, records } of session.results) {
    const uids = records.nodes.map(({ uid }) => uid);
    if (uids.join() !== expected.slice(0, uids.length).join() || (exact && total !== expected.length))
      return 'wrong';
    if (uids.length < expected.length && status === 'OK' && !message) return 'wrong';
  }
  if (!session.map.complete) return 'partial';
  if (session.map.points !== 2 * expected.length) return 'wrong';

  tally.requests++;
  const map = await fetch(`${second.url}/wms/${search.id}?${MAP}`);
  const picture = Buffer.from(await map.arrayBuffer());
  if (map.headers.get('content-type') !== 'image/png') return 'map exception';
  pictures[word] ??= picture;
  return picture.equals(pictures[word]) || map.headers.get('cache-control').includes('no-store')
    ? 'right'
    : 'wrong';
}

async function scenario(name, redis, fault) {
  const providers = ['a', 'b'].map((id) => ({
    id,
    protocol: 'heritage-gateway',
    url: `${front.url}/${id}`,
    pageSize: 20,
    timeoutMs: 1000,
    proxy: false,
  }));
  const config = { redis: redis.setting ?? redis.url, cache: { freshSeconds: 1 }, providers };
  const gateways = await Promise.all([
    serve(config, { stdio: 'ignore' }),
    serve(config, { stdio: 'ignore' }),
  ]);
  const [tally, pictures, live] = [{ requests: 0 }, [], [...gateways]];
  let [running, turn] = [true, 0];
  const client = async () => {
    while (running) {
      const n = turn++;
      const pair = [live[n % live.length], live[(n + 1) % live.length]];
      const verdict = await visit(pair, (n >> 1) % WORDS, pictures, tally).catch(
        (error) => error.code ?? 'connection lost',
      );
      tally[verdict] = (tally[verdict] ?? 0) + 1;
    }
  };
  const clients = Array.from({ length: CLIENTS }, client);
  try {
    await sleep(2000);
    await fault(redis, live);
    await sleep(4000);
    const health = await Promise.all(
      live.map(async ({ url }) => (await (await fetch(`${url}/healthz`)).json()).status),
    );
    running = false;
    await Promise.all(clients);
    const { requests, right = 0, partial = 0, wrong = 0, ...errors } = tally;
    if (wrong > 0) process.exitCode = 1;
    const listed = Object.entries(errors).map(([kind, count]) => `${count} ${kind}`);
    return {
      Fault: name,
      Requests: requests,
      Right: right,
      'Partial, and said so': partial,
      Wrong: wrong,
      Errors: listed.join(', ') || 0,
      'Health after': [...new Set(health)].join(),
    };
  } finally {
    running = false;
    misbehave = undefined;
    await Promise.all([redis.stop(), ...gateways.map((gateway) => gateway.stop())]);
  }
}

const providersThat = (habit) => async () => {
  let calls = 0;
  misbehave = (reply, response) => habit(calls++, reply, response);
  await sleep(3000);
  misbehave = undefined;
  await sleep(3000);
};

const freezeFor = async (redis, ms) => {
  redis.freeze();
  await sleep(ms);
  redis.thaw();
};

const rubbish = (reply) => [
  '<html>Maintenance</html>',
  reply.subarray(0, reply.length / 2),
  '',
  Buffer.alloc(500, 0xfe),
];

const scenarios = [
  ['None', startRedis, () => sleep(2000)],
  [
    'A gateway killed',
    startRedis,
    (_, live) =>
      live
        .pop()
        .stop()
        .then(() => sleep(3000)),
  ],
  ['A gateway sent SIGTERM', startRedis, (_, live) => live.pop().stop('SIGTERM')],
  ['Redis frozen for 3 s', startRedis, (redis) => freezeFor(redis, 3000)],
  [
    'Redis stopped for 3 s',
    startRedis,
    async (redis) => {
      await redis.stop();
      await sleep(3000);
      Object.assign(redis, await startRedis({ port: redis.port }));
    },
  ],
  [
    'Results evicted ten times a second',
    startRedis,
    async (redis) => {
      const script =
        "for _, key in ipairs(redis.call('KEYS', '*')) do if not key:find(':session:') then redis.call('DEL', key) end end";
      for (let n = 0; n < 30; n++) await redis.command('EVAL', script, 0).then(() => sleep(100));
    },
  ],
  ['Sentinel master killed', startSentinel, ({ master }) => master.stop().then(() => sleep(4000))],
  ['Cluster of three', startCluster, () => sleep(2000)],
  ['Cluster, a node frozen for 3 s', startCluster, ({ nodes }) => freezeFor(nodes[1], 3000)],
  ['Providers hang', startRedis, providersThat((call) => call % 10 === 0)],
  [
    'Providers flap',
    startRedis,
    providersThat(
      (call, _, response) => call % 8 < 3 && (call % 2 ? response.destroy() : response.writeHead(503).end()),
    ),
  ],
  [
    'Providers send rubbish',
    startRedis,
    providersThat((call, reply, response) => call % 5 === 0 && response.end(rubbish(reply)[(call / 5) % 4])),
  ],
];

// ONLY=soak or ONLY=scenarios runs one half, and REQUESTS shortens the soak.
const { ONLY, REQUESTS = 200_000 } = process.env;
try {
  const rows = [];
  for (const [name, start, fault] of ONLY === 'soak' ? [] : scenarios)
    rows.push(await scenario(name, await start(), fault));
  if (rows.length > 0) printTable(rows);
} finally {
  await Promise.all([provider.stop(), front.stop()]);
}
if (ONLY !== 'scenarios') await soak(Number(REQUESTS));
