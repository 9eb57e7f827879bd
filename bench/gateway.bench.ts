// The gateway's own cost: cached searches beside a bare Apollo server, a fan-out, a frozen Redis, and memory.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Pool, request } from 'undici';
import { startHttp, startProcess } from '../test/support/processes.ts';
import { startRedis } from '../test/support/redis.ts';
import { publishRows, relay, scratch, serve } from './lychgate-process.ts';
import { median, printTable, time } from './report.ts';

const FIELDS = `id total results { provider { id title } status total
  records(first: 20) { nodes { id uid title types periods location { easting northing latitude longitude } } } }`;
const bodyFor = (text) =>
  JSON.stringify({
    query: `query ($text: String) { search(query: { text: $text }) { ${FIELDS} } }`,
    variables: { text },
  });
const entry = (id, url) => ({ id, protocol: 'heritage-gateway', url, proxy: false });

/** Sends searches over 16 connections until `more` says to stop, and gives how many. */
async function load(port, bodyOf, more) {
  const pool = new Pool(`http://127.0.0.1:${port}`, { connections: 16 });
  let sent = 0;
  const client = async () => {
    while (more(sent)) {
      const { body } = await pool.request({
        path: '/graphql',
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: bodyOf(sent++),
      });
      const text = await body.text();
      if (!text.startsWith('{"data"') || !text.includes('"status":"OK"')) throw new Error(text);
    }
  };
  await Promise.all(Array.from({ length: 16 }, client));
  await pool.close();
  return sent;
}

async function rate({ port }, seconds = 3) {
  const [body, end] = [bodyFor('barrow'), Date.now() + seconds * 1000];
  return (
    (await load(
      port,
      () => body,
      () => Date.now() < end,
    )) / seconds
  );
}

async function cachedSearch(provider, redis) {
  const config = { providers: [entry('her', provider.url)] };
  const [inProcess, onRedis] = [
    await serve(config, { stdio: 'ignore' }),
    await serve({ ...config, redis: redis.url }, { stdio: 'ignore' }),
  ];
  const replyFile = join(scratch, 'reply.json');
  writeFileSync(
    replyFile,
    JSON.stringify(await inProcess.data(`{ search(query: { text: "barrow" }) { ${FIELDS} } }`)),
  );
  const env = { ...process.env, NODE_ENV: 'production' };
  const bare = await startProcess(process.execPath, (port) => ['bench/bare-apollo.js', replyFile, port], {
    env,
  });

  const servers = {
    'Bare Apollo, a constant': bare,
    'Lychgate, in-process cache': inProcess,
    'Lychgate, Redis': onRedis,
  };
  const rates = Object.values(servers).map(() => []);
  for (let round = 0; round < 4; round++) {
    for (const [index, server] of Object.values(servers).entries()) rates[index].push(await rate(server));
  }
  const medians = rates.map(([, ...warm]) => median(warm));
  printTable(
    Object.keys(servers).map((name, n) => ({
      'Cached search, 20 records': name,
      'Requests a second': medians[n].toFixed(0),
      'Of bare': `${((100 * medians[n]) / medians[0]).toFixed(0)}%`,
    })),
  );
  await Promise.all(Object.values(servers).map((server) => server.stop()));
}

/** A provider that gives every search the page that `text` finds, each time under new uids, and costs almost nothing itself. */
async function cannedProvider(provider, delayMs, text = 'barrow') {
  const replies = {};
  let calls = 0;
  const server = await startHttp(async (request, response) => {
    const reply = (replies[request.method] ??= relay(request, provider.url).then(String));
    if (request.method === 'POST' && delayMs > 0) await sleep(delayMs);
    response
      .setHeader('content-type', 'text/xml; charset=utf-8')
      .end((await reply).replace(/(?<=&gt;)r(?=\d+&lt;)/g, `r${calls++}-`));
  });
  // The page that is kept is the first one asked for.
  const gateway = await serve({ providers: [entry('her', server.url)] });
  await gateway.search({ text }, 'total', { until: 'ANSWERED' }).finally(gateway.stop);
  return server;
}

async function fanOut(provider, redis, text, each) {
  const slow = await cannedProvider(provider, 200, text);
  const providers = Array.from({ length: 20 }, (_, n) => entry(`her${n}`, `${slow.url}/${n}`));
  const rows = [];
  let searches = 0;
  const measure = async (name, gateway, count, summary = median) => {
    const times = [];
    for (let n = 0; n < count; n++) {
      times.push(
        await time(() =>
          gateway.search({ text: `barrow ${searches++}` }, 'total results { status total }', {
            until: 'ANSWERED',
          }),
        ),
      );
    }
    if (name)
      rows.push({
        [`Uncached search, 20 providers of 200 ms, ${each} each`]: name,
        ms: summary(times).toFixed(0),
        Times: (summary(times) / 200).toFixed(2),
      });
  };
  const direct = () =>
    Promise.all(providers.map(({ url }) => request(url, { method: 'POST' }).then(({ body }) => body.dump())));
  await measure('Twenty bare HTTP calls, nothing read', { search: direct }, 15);
  for (const [name, config] of [
    ['In-process cache', {}],
    ['Redis', { redis: redis.url }],
  ]) {
    const gateway = await serve({ providers, ...config }, { stdio: 'ignore' });
    await Promise.all(Array.from({ length: 5 }, () => measure('', gateway, 50)));
    slow.requests.length = 0;
    await measure(name, gateway, 15);
    if (config.redis) {
      redis.freeze();
      await measure('Redis frozen: the slowest', gateway, 10, (times) => Math.max(...times));
      redis.thaw();
    }
    await gateway.stop();
  }
  printTable(rows);
  await slow.stop();
}

async function memory(provider) {
  const quick = await cannedProvider(provider, 0);
  const gateway = await serve({ providers: [entry('her', quick.url)] }, { stdio: 'ignore' });
  await sleep(2000);
  const row = { 'Distinct searches': 'Resident MB', idle: gateway.residentMb().toFixed(0) };
  for (let done = 0; done < 30_000;) {
    done += await load(
      gateway.port,
      (n) => bodyFor(`barrow ${done + n}`),
      (sent) => sent < 5000,
    );
    quick.requests.length = 0;
    row[`after ${done.toLocaleString('en-GB')}`] = gateway.residentMb().toFixed(0);
  }
  printTable([row]);
  await Promise.all([gateway.stop(), quick.stop()]);
}

const provider = await publishRows(200, (n) => `Bowl barrow ${n} m north of the church`);
const redis = await startRedis();
try {
  await cachedSearch(provider, redis);
  await fanOut(provider, redis, 'barrow', '20 records');
  await fanOut(provider, redis, '7', '1 record');
  await memory(provider);
} finally {
  await Promise.all([provider.stop(), redis.stop()]);
}
