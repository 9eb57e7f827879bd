// Loads 40,000 and 400,000 made-up rows with `lychgate publish`, beside ogr2ogr writing them to a GeoPackage.
import { spawnSync } from 'node:child_process';
import { createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { convert } from '../core/geo/crs.ts';
import { formatGridRef } from '../core/geo/grid-ref.ts';
import { EVERYTHING } from '../core/query/query.ts';
import { loadVocabulary } from '../core/vocabulary/vocabulary.ts';
import { openDataset } from '../toolkit/open-dataset.ts';
import { printTable, time } from './report.ts';

const TYPES = [
  'Round barrow',
  'Long barrow',
  'Hillfort',
  'Motte and bailey',
  'Moated site',
  'Wayside cross',
  'Roman fort',
];
const PERIODS = ['Neolithic', 'Bronze Age', 'Iron Age', 'Roman', 'Medieval'];
const SYLLABLES = [
  'ash',
  'bury',
  'combe',
  'den',
  'ford',
  'ham',
  'ley',
  'mor',
  'stoke',
  'ton',
  'wick',
  'worth',
];
/** Makes a Node process print its peak memory, in KiB, as it ends. */
const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';

/** The columns of the National Heritage List's exports, with a type, a period and a parish. */
function* rows(count) {
  let seed = 1066;
  const random = (below) => (seed = (seed * 48_271) % 2_147_483_647) % below;
  const one = (values) => values[random(values.length)];
  const place = (length) => Array.from({ length }, () => one(SYLLABLES)).join('');
  yield 'ListEntry,Name,Type,Period,Parish,hyperlink,NGR,Easting,Northing,lat,lon\n';
  for (let id = 1_000_000; id < 1_000_000 + count; id++) {
    const [type, position] = [one(TYPES), [200_000 + random(400_000), 50_000 + random(550_000)]];
    const name = `"${type}, ${random(90) * 10}m north of ${place(4)} Farm"`;
    const link = `https://historicengland.org.uk/listing/the-list/list-entry/${id}`;
    const degrees = convert(position, 'BRITISH_GRID', 'WGS84').toReversed();
    yield `${[id, name, type, one(PERIODS), place(3), link, formatGridRef(position, 'BRITISH_GRID'), position, degrees].join()}\n`;
  }
}

function run(command, ...args) {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(command, args, { encoding: 'utf8' });
  if (error?.code === 'ENOENT') return undefined;
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: (/peak (\d+)/.exec(stdout)?.[1] * 1024) / 1e6,
  };
}

const folder = mkdtempSync(join(tmpdir(), 'lychgate-load-'));
try {
  const loads = [];
  let table;
  for (const count of [40_000, 400_000]) {
    table = join(folder, `${count}.csv`);
    await pipeline(rows(count), createWriteStream(table));
    const publish = () =>
      run(
        process.execPath,
        '--import',
        PRINT_PEAK,
        'dist/src/cli/main.js',
        'publish',
        table,
        '--dry-run',
        '--index-dir',
        folder,
      );
    const columns = [
      '-oo',
      'X_POSSIBLE_NAMES=Easting',
      '-oo',
      'Y_POSSIBLE_NAMES=Northing',
      '-a_srs',
      'EPSG:27700',
    ];
    const [ours, peer, again] = [
      publish(),
      run('ogr2ogr', '-f', 'GPKG', `${table}.gpkg`, table, ...columns),
      publish(),
    ];
    loads.push({
      Rows: count.toLocaleString('en-GB'),
      'CSV MB': Math.round(statSync(table).size / 1e6),
      'Load s': ours.seconds.toFixed(1),
      'Peak MB': Math.round(ours.megabytes),
      'ogr2ogr s': peer?.seconds.toFixed(1) ?? 'not installed',
      'Ratio (target under 3)': peer ? (ours.seconds / peer.seconds).toFixed(1) : '',
      'Next start s': again.seconds.toFixed(1),
    });
  }
  printTable(loads);

  const dataset = await openDataset(table, { vocabulary: await loadVocabulary([]), indexDir: folder });
  const near = { type: 'circle', centre: [412_245, 142_195], metres: 10_000 };
  const searches = {
    'Text "barrow"': { kind: 'text', field: 'any', match: 'ALL', text: 'barrow' },
    'Within 10 km': { kind: 'area', relation: 'OVERLAPS', shape: near },
    'AD 100 to 200': { kind: 'years', relation: 'OVERLAPS', years: { from: 100, to: 200 } },
    Everything: EVERYTHING,
  };
  const timings = [];
  for (const [name, query] of Object.entries(searches)) {
    const first = await time(() => dataset.search(query, 0).page(0, 20));
    const { total } = dataset.search(query, 0);
    const paging = await time(() => {
      for (let offset = 0; offset < total; offset += 1000) dataset.search(query, 0).page(offset, 1000);
    });
    timings.push({
      'Search of 400,000': name,
      Matches: total.toLocaleString('en-GB'),
      'First page ms': first.toFixed(0),
      'Every page ms': paging.toFixed(0),
    });
  }
  printTable(timings);
  await dataset.close();
} finally {
  rmSync(folder, { recursive: true });
}
