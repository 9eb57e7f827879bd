// One screen of a search over a national register's copy, beside PostgreSQL doing the same in one statement. A screen is
// the count, the best 20, three facets and the first map tile. NATION_ROWS lists the sizes to try, by default a million.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { words } from '../core/text/words.ts';
import { reference } from '../test/support/needs.ts';
import { lychgate, scratch } from './lychgate-process.ts';
import { NATION_COLUMNS, nationRows, writeNationCsv } from './nation-rows.ts';
import { hasPostgres, startPostgres } from './postgres.ts';
import { cpuMsOf, median, printTable, time } from './report.ts';

if (!existsSync(reference('data/records')) || !hasPostgres) {
  console.log('Skipped: it needs PostgreSQL 15, and LYCHGATE_REFERENCE set to the folder of reference data.');
  process.exit(0);
}

const SIZES = (process.env.NATION_ROWS ?? '1000000').split(',').map(Number);
/** The share of the rows that each band's words should match, and how many such words there are to be had. */
const BANDS = [
  { share: 0.3, words: 3 },
  { share: 0.08, words: 7 },
  { share: 0.012, words: 9 },
];
const WARM_UP = { share: 0.025, words: 20 };
const ROWS_SAMPLED = 20_000;
/** The second copy has this share of the first one's rows. */
const OVERLAP = 0.2;

/** The whole country in one tile, with a pixel to so many metres. */
const TILE = { side: 256, metres: 5120 };
const GET_MAP = `SERVICE=WMS&VERSION=1.3.0&REQUEST=GetMap&LAYERS=results&STYLES=&CRS=EPSG:27700&FORMAT=image/png&TRANSPARENT=true&WIDTH=${TILE.side}&HEIGHT=${TILE.side}&BBOX=0,0,${TILE.side * TILE.metres},${TILE.side * TILE.metres}`;
const SCREEN = `query ($query: SearchInput!) {
  search(query: $query, providers: ["nation"], until: FETCHED) {
    total records(first: 20) { nodes { id title types periods location { easting northing } } }
    facets(fields: [TYPE, PERIOD, COUNTY]) { values { value count } } map { wmsUrl }
  }
}`;

const loadSql = (file) => `
  CREATE TABLE records (${NATION_COLUMNS.map((name) => `${name} ${name.endsWith('ing') ? 'integer' : 'text'}`)},
    words tsvector GENERATED ALWAYS AS (setweight(to_tsvector('simple', name), 'A')
      || setweight(to_tsvector('simple', coalesce(type, '')), 'B')
      || setweight(to_tsvector('simple', coalesce(period, '') || ' ' || coalesce(county, '') || ' ' || parish), 'C')) STORED);
\\copy records (${NATION_COLUMNS}) FROM '${file}' CSV HEADER
  CREATE INDEX ON records USING gin (words);
  ANALYZE records;`;

const screenSql = (word) => `
  WITH found AS MATERIALIZED (
    SELECT id, name, type, period, county, easting, northing, ts_rank(words, query) AS rank
    FROM records, to_tsquery('simple', '${word}') AS query WHERE words @@ query)
  SELECT (SELECT count(*) FROM found),
    (SELECT json_agg(best) FROM (SELECT * FROM found ORDER BY rank DESC LIMIT 20) AS best)::jsonb,
    (SELECT json_agg(facets) FROM (SELECT type, period, county, count(*) FROM found
      GROUP BY GROUPING SETS (type, period, county)) AS facets)::jsonb,
    (SELECT array_agg(pixel) FROM (SELECT DISTINCT northing / ${TILE.metres} * ${TILE.side} + easting / ${TILE.metres}
      AS pixel FROM found) AS pixels);`;

/** For each band in turn, the words that come nearest to its share of the rows. No word is used twice. */
function chooseWords(bands) {
  const counts = new Map();
  for (const { name, type, period, county, parish } of nationRows(ROWS_SAMPLED)) {
    for (const word of new Set(words([name, type, period, county, parish].join(' ')))) {
      if (/^[a-z]{2,}$/.test(word)) counts.set(word, (counts.get(word) ?? 0) + 1);
    }
  }
  return bands.map((band) => {
    const distance = (word) => Math.abs(Math.log(counts.get(word) / ROWS_SAMPLED / band.share));
    const chosen = [...counts.keys()].sort((a, b) => distance(a) - distance(b)).slice(0, band.words);
    for (const word of chosen) counts.delete(word);
    return chosen;
  });
}

/** The time that some work takes, and the processor time that a server spends on it. */
async function measure(cpuMs, work) {
  const before = cpuMs();
  let answer;
  const ms = await time(async () => (answer = await work()));
  return { ms, cpu: cpuMs() - before, answer };
}

/** `fetch` adds a millisecond or more of its own to each request, which a screen is too short to hide. */
async function ask(url, json) {
  const posting = { method: 'POST', headers: { 'content-type': 'application/json' } };
  const sent = request(url, json ? posting : {}).end(json && JSON.stringify(json));
  const [reply] = await once(sent, 'response');
  const pieces = [];
  reply.on('data', (piece) => pieces.push(piece));
  await once(reply, 'end');
  return { type: reply.headers['content-type'], body: Buffer.concat(pieces) };
}

async function screen({ port }, query) {
  const reply = await ask(`http://127.0.0.1:${port}/graphql`, { query: SCREEN, variables: { query } });
  const { data, errors } = JSON.parse(reply.body.toString());
  if (errors) throw new Error(JSON.stringify(errors));
  const tile = await ask(`${data.search.map.wmsUrl}?${GET_MAP}`);
  if (tile.type !== 'image/png') throw new Error(tile.body.toString());
  return data.search.total;
}

async function compareBand(gateway, postgres, bandWords) {
  const trials = [];
  for (const text of bandWords) {
    // PostgreSQL is timed on its second run, so all that it reads is in its buffers.
    await postgres.run(screenSql(text));
    const theirs = await measure(postgres.cpuMs, () => postgres.run(screenSql(text)));
    trials.push({ theirs, ours: await measure(gateway.cpuMs, () => screen(gateway, { text })) });
  }
  const middle = (read, digits = 0) => median(trials.map(read)).toFixed(digits);
  return {
    Matches: middle(({ ours }) => ours.answer),
    'Its matches': middle(({ theirs }) => parseInt(theirs.answer[0])),
    'PostgreSQL ms': middle(({ theirs }) => theirs.ms),
    'Lychgate ms': middle(({ ours }) => ours.ms),
    'Times faster': middle(({ ours, theirs }) => theirs.ms / ours.ms, 1),
    'PostgreSQL CPU ms': middle(({ theirs }) => theirs.cpu),
    'Lychgate CPU ms': middle(({ ours }) => ours.cpu),
    'By CPU': middle(({ ours, theirs }) => theirs.cpu / ours.cpu, 1),
  };
}

/** Work that PostgreSQL is not asked to do. Each gives how many records it dealt with. */
function otherWork(gateway, word) {
  const circle = (easting) => ({
    where: { near: { point: { britishGrid: { easting, northing: 180_000 } }, metres: 1000 } },
  });
  const bends = Array.from({ length: 200 }, (_, step) => [
    -0.2 - step * 0.0085,
    51.5 + step * 0.005 + (step % 2) / 500,
  ]);
  const route = {
    where: { area: { geometry: { type: 'LineString', coordinates: bends }, bufferMetres: 500 } },
  };
  const collapsed = async (fields) =>
    gateway.search({ text: word }, `total records(first: 20, collapse: true) { ${fields} }`);
  const page = 'nodes { id title sameAs { reason } }';
  return {
    'The first screen for an area': () => screen(gateway, circle(525_000)),
    'A screen for a 1 km circle': () => screen(gateway, circle(530_000)),
    'A screen for a 160 km route, buffered by 500 m': () => screen(gateway, route),
    'The first page with `collapse`, over two copies': async () => (await collapsed(page)).total,
    'The same in another order': async () =>
      (await gateway.search({ text: word }, `total records(collapse: true, orderBy: TITLE) { ${page} }`))
        .total,
    'Its `totalCount`, which takes every link': async () =>
      (await collapsed('totalCount')).records.totalCount,
    'A CSV of the whole copy': async () => {
      const everything = { not: { text: 'zqxjkvw' } };
      const { exportUrl } = await gateway.search(everything, 'exportUrl(format: CSV)', {
        providers: ['nation'],
      });
      let lines = 0;
      for await (const piece of (await fetch(exportUrl, { headers: { 'accept-encoding': 'identity' } }))
        .body) {
        for (let at = piece.indexOf(10); at >= 0; at = piece.indexOf(10, at + 1)) lines++;
      }
      return lines - 1;
    },
  };
}

/** Writes the two registers, and a configuration that has each as a provider. */
async function writeFiles(size) {
  const files = { nation: join(scratch, 'nation.csv'), part: join(scratch, 'part.csv') };
  await writeNationCsv(files.nation, size);
  await writeNationCsv(files.part, size * OVERLAP);
  const providers = Object.entries(files).map(([id, path]) => ({ id, protocol: 'file', path }));
  const limits = { requestsPerMinute: 0, mapRequestsPerMinute: 0 };
  const config = join(scratch, 'nation.yaml');
  writeFileSync(config, JSON.stringify({ dataDir: `data-${size}`, limits, providers }));
  return { config, table: files.nation };
}

async function startGateway(config) {
  const stallLog = join(scratch, 'stalls.log');
  writeFileSync(stallLog, '0\n');
  const env = { ...process.env, STALL_LOG: stallLog, NODE_OPTIONS: '--import ./bench/stall-probe.js' };
  const gateway = await lychgate(['serve', '--config', config], { env });
  process.kill(gateway.pid, 'SIGUSR2');
  const peakMb = () => /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${gateway.pid}/status`, 'utf8'))[1] / 1024;
  const longestStall = () => Number(readFileSync(stallLog, 'utf8').trim().split('\n').at(-1));
  return { ...gateway, cpuMs: () => cpuMsOf(gateway.pid), peakMb, longestStall };
}

const seconds = ({ ms, cpu }) => `${(ms / 1000).toFixed(1)} (${(cpu / 1000).toFixed(1)})`;

async function bench(size, postgres) {
  console.log(`### ${size} rows\n`);
  const { config, table } = await writeFiles(size);
  const harvest = (id) =>
    execFileSync(process.execPath, ['dist/src/cli/main.js', 'harvest', id, '--config', config], {
      stdio: 'pipe',
    });
  const theirLoad = await measure(postgres.cpuMs, () => postgres.run(loadSql(table)));
  // Its writing is finished here, so that none of it takes a core from the work that is timed next.
  await postgres.run('VACUUM records; CHECKPOINT;');
  const ourLoad = await measure(
    () => cpuMsOf(process.pid),
    () => harvest('nation'),
  );
  harvest('part');

  const [broad, middling, narrow, [first, ...warmUp]] = chooseWords([...BANDS, WARM_UP]);
  const { answer: gateway, ms: startMs } = await measure(
    () => 0,
    () => startGateway(config),
  );
  try {
    const start = { ms: startMs, cpu: gateway.cpuMs() };
    const firstScreen = await measure(gateway.cpuMs, () => screen(gateway, { text: first }));
    for (const text of warmUp) await screen(gateway, { text });
    const bands = [];
    for (const band of [narrow, middling, broad]) bands.push(await compareBand(gateway, postgres, band));
    printTable(bands);
    printTable([
      {
        'PostgreSQL loads, s (CPU)': seconds(theirLoad),
        'Lychgate loads': seconds(ourLoad),
        Starts: seconds(start),
        'First screen': seconds(firstScreen),
        'Peak MB': Math.round(gateway.peakMb()),
        'Longest stall, CPU ms': gateway.longestStall(),
      },
    ]);

    const others = [];
    for (const [name, work] of Object.entries(otherWork(gateway, middling[0]))) {
      const { ms, cpu, answer } = await measure(gateway.cpuMs, work);
      const soFar = {
        'Peak MB so far': Math.round(gateway.peakMb()),
        'Longest stall so far': gateway.longestStall(),
      };
      others.push({ Work: name, Records: answer, ms: Math.round(ms), 'CPU ms': Math.round(cpu), ...soFar });
    }
    printTable(others);
  } finally {
    await gateway.stop();
    await postgres.run('DROP TABLE records;');
    rmSync(join(scratch, `data-${size}`), { recursive: true, force: true });
  }
}

const postgres = await startPostgres();
try {
  for (const size of SIZES) await bench(size, postgres);
} finally {
  await postgres.stop();
  rmSync(scratch, { recursive: true, force: true });
}
