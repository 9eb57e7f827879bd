// One gateway with a 512 MB heap takes a long mixture of ordinary, bad and at-the-limit requests while one of its
// providers breaks now and then. Every answer that can be checked is checked.
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pool } from 'undici';
import { startHttp } from '../test/support/processes.ts';
import { publishRows, relay, scratch, serve } from './lychgate-process.ts';
import { printTable } from './report.ts';

const [ROWS, WORDS, CLIENTS] = [6000, 100, 8];
const MATCHES = ROWS / WORDS;
/** Of every this many requests, one is at a limit, and the shaky provider misbehaves during a tenth. */
const CYCLE = 1000;
const VIEW = 'VERSION=1.3.0&CRS=EPSG:27700&BBOX=400000,200000,409000,209000&FORMAT=image/png';
const MANY_ELEMENTS = `<r>${'<a>1</a>'.repeat(2 ** 21)}</r>`;

const uidsFor = (word) => Array.from({ length: MATCHES }, (_, n) => `r${n * WORDS + word}`);

/** A ring of 10,000 vertices that holds every row. */
function largestPolygon(turn) {
  const points = Array.from({ length: 9999 }, (_, step) => {
    const angle = (2 * Math.PI * step) / 9999;
    return [-1.95 + Math.cos(angle) * (1 + turn / 1e7), 51.75 + Math.sin(angle)].map(
      (value) => +value.toFixed(6),
    );
  });
  return { type: 'Polygon', coordinates: [[...points, points[0]]] };
}

/** A provider in front of another, which breaks on odd words, and at other times when `isShaky` says so. */
async function shakyFront(provider, isShaky) {
  let calls = 0;
  const front = await startHttp(async (request, response) => {
    front.requests.length = 0;
    if (request.body.includes('oddword')) return response.writeHead(500).end();
    if (request.body.includes('hugeword'))
      return response.setHeader('content-type', 'text/xml').end(MANY_ELEMENTS);
    const reply = await relay(request, provider.url);
    const faults = [
      () => response.destroy(),
      () => response.writeHead(503).end(),
      () => response.end('<html>Maintenance</html>'),
      () => response.end(reply.subarray(0, reply.length / 2)),
      // This one never answers.
      () => undefined,
    ];
    const fault = isShaky() && request.method === 'POST' ? faults[calls++ % (2 * faults.length)] : undefined;
    return fault ? fault() : response.setHeader('content-type', 'text/xml').end(reply);
  });
  return front;
}

/** The kinds of request. Each gives "right", "partial" (and says so), "refused" (rightly), "abandoned" or "wrong". */
function requestsTo(gateway, pool, kept) {
  const call = async (options) => {
    const { statusCode, headers, body } = await pool.request(options);
    return { status: statusCode, headers, bytes: Buffer.from(await body.arrayBuffer()) };
  };
  const get = (path) => call({ method: 'GET', path });
  const post = (body, client = '203.0.113.1') =>
    call({
      method: 'POST',
      path: '/graphql',
      headers: { 'content-type': 'application/json', 'x-forwarded-for': client },
      body,
    });
  const ask = async (query, variables, client) =>
    JSON.parse((await post(JSON.stringify({ query, variables }), client)).bytes);
  const verdict = (isRight) => (isRight ? 'right' : 'wrong');

  const SEARCH = 'query ($query: SearchInput!) { search(query: $query) { total exact notices } }';
  const search = async (query, expected) => {
    const { total, exact, notices } = (await ask(SEARCH, { query })).data.search;
    return exact
      ? verdict(total === expected)
      : notices.length > 0 || total >= expected
        ? 'partial'
        : 'wrong';
  };
  const refused = async (reply) => ((await reply).status < 500 ? 'refused' : 'wrong');

  const ordinary = {
    cachedSearch: (turn) => search({ text: `w${turn % WORDS}` }, 2 * MATCHES),
    newSearch: (turn) => search({ text: `w${turn % WORDS} new${turn}`, match: 'ANY' }, 2 * MATCHES),
    async page(turn) {
      const { id, word } = kept[turn % kept.length];
      const query =
        'query ($id: ID!) { session(id: $id) { results { records(first: 5) { nodes { uid } } } } }';
      const [{ records }] = (await ask(query, { id })).data.session.results;
      return verdict(records.nodes.map(({ uid }) => uid).join() === uidsFor(word).slice(0, 5).join());
    },
    async facets(turn) {
      const query = 'query ($id: ID!) { session(id: $id) { facets(fields: [TYPE]) { values { count } } } }';
      const { facets } = (await ask(query, { id: kept[turn % kept.length].id })).data.session;
      return verdict(facets[0].values[0].count === MATCHES);
    },
    async tile(turn) {
      const session = kept[turn % kept.length];
      const { bytes, headers } = await get(
        `/wms/${session.id}?REQUEST=GetMap&LAYERS=results&WIDTH=256&HEIGHT=256&${VIEW}`,
      );
      if (headers['cache-control'].includes('no-store') && headers['content-type'] === 'image/png')
        return 'partial';
      session.picture ??= bytes;
      return verdict(headers['content-type'] === 'image/png' && bytes.equals(session.picture));
    },
    async export(turn) {
      const { bytes } = await get(`/export/${kept[turn % kept.length].id}/lychgate.csv`);
      return verdict(bytes.toString().trim().split('\n').length === MATCHES + 1);
    },
    badJson: () => refused(post('{"query": ')),
    badMap: (turn) => refused(get(`/wms/${kept[0].id}?REQUEST=GetMap&WIDTH=-${turn}&${VIEW}`)),
    unknownSession: (turn) => refused(get(`/export/${turn}/lychgate.csv`)),
  };

  const atALimit = [
    (turn) =>
      search({ text: 'w1', where: { polygon: largestPolygon(turn), relation: 'WITHIN' } }, 2 * MATCHES),
    (turn) => {
      const anyOf = Array.from({ length: 98 }, (_, n) => ({ text: n > 0 ? `none${n}` : 'w2' }));
      return search({ anyOf, where: { polygon: largestPolygon(turn) } }, 2 * MATCHES);
    },
    async function manyAliases() {
      const { id } = (
        await ask('{ search(query: { text: "barrow" }, providers: ["steady"], until: FETCHED) { id } }')
      ).data.search;
      const pages = Array.from(
        { length: 49 },
        (_, n) => `p${n}: records(first: 1000) { nodes { uid title } }`,
      );
      const { data } = await ask(`{ session(id: "${id}") { ${pages.join(' ')} } }`);
      return verdict(Object.values(data.session).every(({ nodes }) => nodes.length === 1000));
    },
    async function abandonedPoster(turn) {
      const layers = `LAYERS=${Array(32).fill('results')}&STYLES=${Array(32).fill('heatmap')}`;
      const path = `/wms/${kept[0].id}?REQUEST=GetMap&${layers}&WIDTH=4096&HEIGHT=${4096 - (turn % 999)}&${VIEW}`;
      await fetch(gateway.url + path, { signal: AbortSignal.timeout(100) }).catch(() => undefined);
      return 'abandoned';
    },
    async function unreadExplorer() {
      const socket = connect(gateway.port, '127.0.0.1')
        .on('error', () => undefined)
        .pause();
      socket.write('GET /graphql HTTP/1.1\r\nHost: localhost\r\nAccept: text/html\r\n\r\n');
      setTimeout(() => socket.destroy(), 20_000).unref();
      return 'abandoned';
    },
    (turn) => search({ text: `hugeword w3 new${turn}`, match: 'ANY' }, 2 * MATCHES),
    (turn) => search({ text: `oddword w4 new${turn}`, match: 'ANY' }, 2 * MATCHES),
    () => refused(post(`{"query": "${' '.repeat(2 ** 20)}"}`).catch(() => ({ status: 413 }))),
  ];

  /** How many of every hundred ordinary requests are of each kind. */
  const shares = {
    cachedSearch: 30,
    newSearch: 1,
    page: 12,
    facets: 5,
    tile: 39,
    export: 1,
    badJson: 4,
    badMap: 4,
    unknownSession: 4,
  };
  const mixture = Object.entries(shares).flatMap(([kind, share]) => Array(share).fill(ordinary[kind]));
  return {
    ask,
    // Stepping by a number that shares no factor with 100 spreads each kind through the hundred.
    at: (turn) =>
      turn % CYCLE === CYCLE - 1
        ? atALimit[Math.floor(turn / CYCLE) % atALimit.length]
        : mixture[(turn * 37) % 100],
  };
}

export async function soak(requests) {
  let turn = 0;
  const provider = await publishRows(ROWS, (n) => `Barrow w${n % WORDS}`);
  const front = await shakyFront(provider, () => turn % (10 * CYCLE) >= 9 * CYCLE);
  const stallLog = join(scratch, 'stalls');
  writeFileSync(stallLog, '0\n');
  const entry = { protocol: 'heritage-gateway', proxy: false };
  const providers = [
    { ...entry, id: 'steady', url: provider.url },
    { ...entry, id: 'shaky', url: `${front.url}/shaky`, timeoutMs: 2000 },
  ];
  const NODE_OPTIONS = '--max-old-space-size=512 --import ./bench/stall-probe.js';
  const gateway = await serve(
    { providers, trustedProxies: ['127.0.0.1'], logLevel: 'error' },
    { env: { ...process.env, NODE_OPTIONS, STALL_LOG: stallLog } },
  );
  const pool = new Pool(gateway.url, { connections: CLIENTS });
  try {
    // Another visitor makes these sessions first, and they must last through it all.
    const kept = [];
    const { ask, at } = requestsTo(gateway, pool, kept);
    for (let word = 0; word < 7; word++) {
      const query = `{ search(query: { text: "w${word}" }, providers: ["steady"], until: FETCHED) { id } }`;
      kept.push({ word, id: (await ask(query, {}, '198.51.100.7')).data.search.id });
    }
    process.kill(gateway.pid, 'SIGUSR2');

    const tally = { right: 0, partial: 0, refused: 0, abandoned: 0, wrong: 0, failed: 0 };
    let halfwayMb;
    const client = async () => {
      while (turn < requests) {
        const mine = turn++;
        if (mine === Math.floor(requests / 2)) halfwayMb = gateway.residentMb();
        const request = at(mine);
        const verdict = await request(mine + Math.floor(mine / 100)).catch(
          (error) => (console.error(error), 'failed'),
        );
        if (verdict === 'wrong') console.error(`Request ${mine} (${request.name}) was answered wrongly.`);
        tally[verdict]++;
        // A gateway that has died would only fail the rest.
        if (tally.failed > 20) return;
      }
    };
    await Promise.all(Array.from({ length: CLIENTS }, client));
    await sleep(1000);

    if (tally.wrong + tally.failed > 0) process.exitCode = 1;
    printTable([
      {
        Requests: turn,
        Right: tally.right,
        'Partial, and said so': tally.partial,
        'Refused or abandoned': tally.refused + tally.abandoned,
        Wrong: tally.wrong,
        Failed: tally.failed,
        'Longest stall': `${readFileSync(stallLog, 'utf8').trim().split('\n').at(-1)} ms`,
        'Memory halfway': `${Math.round(halfwayMb)} MB`,
        'At the end': `${Math.round(gateway.residentMb())} MB`,
      },
    ]);
  } finally {
    await Promise.all([pool.destroy(), gateway.stop(), provider.stop(), front.stop()]);
  }
}
