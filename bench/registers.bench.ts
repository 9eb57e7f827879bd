// A rehearsal of the national registers. Stand-ins of the reported sizes, page limits and habits are harvested by one
// command, and their copies are then searched together. No real service is called.
//   SCALE=0.05          the share of each register's rows; by default all
//   PICTURES=folder     also saves pictures of the portal and a figure there, which needs Chromium
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { COUNTRIES, registersNamed } from '../providers/registers/registers.ts';
import { startStandIns } from '../test/providers/registers/stand-ins.ts';
import { lychgate, scratch } from './lychgate-process.ts';
import { printTable, time } from './report.ts';

const SCALE = Number(process.env.SCALE ?? 1);
if (!(SCALE > 0 && SCALE <= 1)) throw new Error('SCALE must be above 0, and no more than 1.');
const HARVEST_LIMIT_MS = 3_600_000;
/** Time for the map to move to the results and draw them, before its picture is taken. */
const MAP_SETTLES_MS = 5000;
const SEARCHES = {
  'castle (words)': { text: 'castle' },
  'Castle (type)': { what: { terms: ['Castle'] } },
  'Bronze Age': { when: { period: 'Bronze Age' } },
  '10 km round Avebury': { where: { near: { point: { gridRef: 'SU1070' }, metres: 10_000 } } },
  Powys: { where: { county: 'Powys' } },
};
const PAGE = 'total notices records(first: 20) { nodes { title } }';

const figure = (number) => Math.round(number).toLocaleString('en-GB');
const megabytes = (bytes) => (bytes / 2 ** 20).toFixed(1);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const bytesIn = (folder) =>
  sum(readdirSync(folder, { recursive: true }).map((path) => statSync(join(folder, path)).size));

/** A process's peak memory and CPU time so far. Undefined once it has gone. */
function usageOf(pid) {
  try {
    const peakMb = Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
    return { peakMb, cpuSeconds: (Number(user) + Number(system)) / 100 };
  } catch {
    return undefined;
  }
}

async function harvest(config) {
  const child = spawn(process.execPath, ['dist/src/cli/main.js', 'harvest', '--config', config], {
    timeout: HARVEST_LIMIT_MS,
  });
  let [output, usage] = ['', undefined];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  const watching = setInterval(() => (usage = usageOf(child.pid) ?? usage), 100);
  const ms = await time(() => once(child, 'close'));
  clearInterval(watching);
  if (child.exitCode !== 0) throw new Error(`The harvest ended with ${child.exitCode}:\n${output}`);
  return { output, ms, ...usage };
}

function reportHarvest({ output, ms, peakMb, cpuSeconds }, { sizes, traffic }, dataDir) {
  const rows = Object.entries(traffic).map(([id, { calls, bytes }]) => {
    const [, records, took] = new RegExp(`^${id}: copied (\\S+) records? in (.+)\\.$`, 'm').exec(output);
    const disk = megabytes(bytesIn(join(dataDir, 'copies', id)));
    return {
      Register: id,
      Rows: figure(sizes[id]),
      Records: records,
      Calls: calls,
      'MB sent': megabytes(bytes),
      Time: took,
      'MB on disk': disk,
    };
  });
  const all = Object.values(traffic);
  const total = {
    Register: 'All',
    Rows: figure(sum(Object.values(sizes))),
    Records: figure(sum(rows.map(({ Records }) => Number(Records.replaceAll(',', ''))))),
    Calls: sum(all.map(({ calls }) => calls)),
    'MB sent': megabytes(sum(all.map(({ bytes }) => bytes))),
    Time: `${figure(ms / 1000)} s`,
    'MB on disk': megabytes(bytesIn(dataDir)),
  };
  printTable([...rows, total]);
  console.log(
    `The harvest took ${figure(cpuSeconds)} s of CPU time, and at most ${figure(peakMb)} MB of memory.\n`,
  );
}

async function searchTogether(gateway, traffic) {
  const calls = () => sum(Object.values(traffic).map((each) => each.calls));
  const [before, rows] = [calls(), []];
  for (const [name, query] of Object.entries(SEARCHES)) {
    let found;
    const first = await time(async () => (found = await gateway.search(query, PAGE)));
    const again = await time(() => gateway.search(query, PAGE));
    rows.push({
      Search: name,
      Matches: figure(found.total),
      Notices: found.notices.length,
      'First, ms': figure(first),
      'Again, ms': figure(again),
    });
  }
  printTable(rows);
  console.log(`The searches made ${calls() - before} calls to the stand-ins.`);
}

async function photograph({ url, search }, folder) {
  mkdirSync(folder, { recursive: true });
  const site = { near: { point: { gridRef: 'SU1070' }, metres: 2000 } };
  const { map } = await search({ where: site }, 'map { figureUrl }');
  writeFileSync(join(folder, 'figure.png'), Buffer.from(await (await fetch(map.figureUrl)).arrayBuffer()));

  const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 1100 } });
    page.setDefaultTimeout(180_000);
    for (const [name, address] of Object.entries({
      welcome: '/',
      castle: '/?text=castle',
      nearby: '/?near=SN9025&range=5000',
    })) {
      const layers = name === 'welcome' ? 'basemap' : 'LAYERS=results';
      await Promise.all([
        page.waitForResponse((reply) => reply.url().includes(layers)),
        page.goto(url + address),
      ]);
      await page.waitForSelector(name === 'welcome' ? '.providers' : '.legend-figures');
      await page.waitForTimeout(MAP_SETTLES_MS);
      await page.screenshot({ path: join(folder, `${name}.png`) });
    }
  } finally {
    await browser.close();
  }
}

const ids = [...COUNTRIES.keys()].flatMap(registersNamed).map(({ id }) => id);
const sizeOf = (size) => Math.ceil(size * SCALE);
const standIns = await startStandIns({ ids, sizeOf, file: join(scratch, 'stand-ins.sqlite') });
let gateway;
try {
  const [config, dataDir] = [join(scratch, 'lychgate.yaml'), join(scratch, 'data')];
  const limits = { requestsPerMinute: 0, mapRequestsPerMinute: 0 };
  writeFileSync(
    config,
    JSON.stringify({ dataDir, limits, providers: standIns.entries({ harvest: { every: '7d' } }) }),
  );
  console.log(`${ids.length} registers, at ${SCALE * 100}% of their sizes.\n`);
  reportHarvest(await harvest(config), standIns, dataDir);

  gateway = await lychgate(['serve', '--config', config]);
  await searchTogether(gateway, standIns.traffic);
  if (process.env.PICTURES) await photograph(gateway, process.env.PICTURES);
  console.log(`The gateway took at most ${figure(usageOf(gateway.pid).peakMb)} MB of memory.`);
} finally {
  await gateway?.stop();
  await standIns.stop();
  rmSync(scratch, { recursive: true });
}
