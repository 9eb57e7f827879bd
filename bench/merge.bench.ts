// Ranking, linking and faceting beside the time that fetching the same records took, and exports' memory.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { pageOf } from '../test/src/merge/merged-list.ts';
import { startDemo } from '../test/support/gateway.ts';
import { median, printTable, time } from './report.ts';

const SIZES = [10_000, 30_000, 100_000];
const FACETS = 'facets(fields: [PROVIDER, TYPE, PERIOD, COUNTY, PARISH, GRADE]) { values { value count } }';
const TYPES = [
  'Bowl barrow',
  'Long barrow',
  'Moated site',
  'Hillfort',
  'Wayside cross',
  'Farmhouse',
  'Church',
];
const PERIODS = ['Neolithic', 'Bronze Age', 'Iron Age', 'Roman', 'Medieval', 'Post Medieval'];
const BEARINGS = ['north', 'north east', 'east', 'south east', 'south', 'south west', 'west', 'north west'];
const SYLLABLES = [
  'ash',
  'brad',
  'cot',
  'den',
  'ford',
  'ham',
  'ley',
  'mor',
  'nor',
  'stan',
  'ton',
  'wick',
  'wood',
];

/** The same number from 0 up to `range` for the same monument and purpose. */
function draw(monument, purpose, range) {
  let hash = Math.imul(monument + 1, 0x9e3779b1) ^ Math.imul(purpose + 1, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return ((hash ^ (hash >>> 13)) >>> 0) % range;
}

/** Monuments stand in groups of five, 300 m across, so that each has neighbours to be told from. */
function rowOf(monument, provider) {
  const group = Math.floor(monument / 5);
  const pick = (list, purpose, of = monument) => list[draw(of, purpose, list.length)];
  const parish = [1, 2, 3].map((purpose) => pick(SYLLABLES, purpose, group)).join('');
  const type = pick(TYPES, 4);
  const at = (axis, range) =>
    100_000 + draw(group, axis, range) + draw(monument, axis + 2, 300) + provider * 4;
  return [
    `p${provider}-${monument}`,
    `${type} ${10 * (1 + draw(monument, 5, 90))}m ${pick(BEARINGS, 6)} of ${parish} Farm`,
    `The monument is a ${type} that survives as an earthwork on a gentle slope above ${parish}. It was surveyed in ${1900 + draw(monument, 7, 120)} and is thought to hold buried remains.`,
    type,
    pick(PERIODS, 8),
    `County ${draw(group, 9, 40)}`,
    parish,
    at(10, 400_000),
    at(11, 500_000),
  ].join();
}

/** Two providers of equal size that share half their monuments, with no identifier to link them by. */
function writeTables(folder, size) {
  return [0, 1].map((provider) => {
    const rows = Array.from({ length: size / 2 }, (_, index) =>
      rowOf(index + (provider * size) / 4, provider),
    );
    const path = join(folder, `provider-${provider}.csv`);
    writeFileSync(
      path,
      ['id,name,description,type,period,county,parish,easting,northing', ...rows].join('\n'),
    );
    return path;
  });
}

function liveMegabytes() {
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return (heapUsed + arrayBuffers) / 2 ** 20;
}

/** One download is timed. Another is stopped now and then, to see how much more is live than before it. */
async function measureExport(gateway, id, format) {
  const { session } = await gateway.data(`{ session(id: "${id}") { exportUrl(format: ${format}) } }`);
  let bytes = 0;
  const download = async () => {
    bytes = 0;
    for await (const piece of (await fetch(session.exportUrl, { headers: { 'accept-encoding': 'identity' } }))
      .body) {
      bytes += piece.length;
    }
  };
  const ms = await time(download);
  const before = liveMegabytes();
  let peak = before;
  const sampler = setInterval(() => (peak = Math.max(peak, liveMegabytes())), 400);
  await download();
  clearInterval(sampler);
  peak = Math.max(peak, liveMegabytes());
  return {
    'File MB': Math.round(bytes / 2 ** 20),
    ms: Math.round(ms),
    'Peak extra live MB': Math.round(peak - before),
  };
}

async function measure(size, formats) {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-merge-'));
  const gateway = await startDemo(writeTables(folder, size), { protocol: process.env.PROTOCOL });
  try {
    let id, page;
    const fetching = await time(async () => ({ id } = await gateway.search({ text: 'monument farm' }, 'id')));
    const exports = [];
    for (const format of formats)
      exports.push({ Records: size, Format: format, ...(await measureExport(gateway, id, format)) });

    const stalls = monitorEventLoopDelay({ resolution: 1 });
    stalls.enable();
    const listing = { first: 20, collapse: true, fields: 'id title sameAs { reason }' };
    const ranking = await time(() => pageOf(gateway, id, { first: 20 }));
    const linking = await time(async () => (page = await pageOf(gateway, id, listing)));
    const faceting = await time(() => gateway.data(`{ session(id: "${id}") { ${FACETS} } }`));
    stalls.disable();
    const later = [];
    while (later.length < 9) {
      later.push(
        await time(async () => (page = await pageOf(gateway, id, { ...listing, after: page.endCursor }))),
      );
    }

    const all = ranking + linking + faceting;
    const times = {
      Fetch: fetching,
      'Read and rank': ranking,
      Link: linking,
      Facet: faceting,
      'All three': all,
    };
    const more = { 'Later page': median(later), 'Longest stall': stalls.max / 1e6 };
    const ms = Object.entries({ ...times, ...more }).map(([name, value]) => [
      `${name} ms`,
      Math.round(value),
    ]);
    const figures = { 'µs a record': Math.round((1000 * all) / size), Collapsed: page.totalCount };
    return { merging: { Records: size, ...Object.fromEntries(ms), ...figures }, exports };
  } finally {
    await gateway.stop();
    rmSync(folder, { recursive: true });
  }
}

// Once unreported, so that the smallest size does not pay for compiling.
await measure(SIZES[0], []);
const measured = [];
for (const size of SIZES)
  measured.push(await measure(size, size === SIZES[1] ? [] : ['CSV', 'GEOJSON', 'GEOPACKAGE']));
printTable(measured.map(({ merging }) => merging));
printTable(measured.flatMap(({ exports }) => exports));
