// Makes a national register of any size for benchmarks. Its names, types and periods are drawn from real registers,
// and its positions cluster around real settlements. The same count and seed always give the same rows.
import { createWriteStream, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse/sync';
import { unzipSync } from 'fflate';

const DATA = join(
  resolve(process.env.LYCHGATE_REFERENCE ?? join(import.meta.dirname, '../../shared')),
  'data',
);

export const NATION_COLUMNS = ['id', 'name', 'type', 'period', 'county', 'parish', 'easting', 'northing'];

/** How many shares of the rows each kind of settlement has, and how far in metres they usually lie from it. */
const CLUSTERS = { City: { shares: 150, metres: 3000 }, Town: { shares: 8, metres: 1200 } };
const SMALL_CLUSTER = { shares: 1, metres: 700 };
const ROWS_PER_WRITE = 1000;

let sources;

/**
 * Rows with the `NATION_COLUMNS`. A shorter run with the same seed is the start of a longer one, so two runs of
 * different lengths make two registers that overlap.
 */
export function* nationRows(count, seed = 1066) {
  const { names, kinds, settlements } = (sources ??= readSources());
  const random = randomNumbers(seed);
  const one = (values) => values[Math.floor(random() * values.length)];
  for (let row = 0; row < count; row++) {
    const { parish, county, x, y, metres } = one(settlements);
    const distance = -metres * Math.log(1 - random());
    const bearing = 2 * Math.PI * random();
    yield {
      id: `N${row + 1}`,
      name: one(names),
      ...one(kinds),
      county,
      parish,
      easting: Math.max(1, Math.round(x + distance * Math.sin(bearing))),
      northing: Math.max(1, Math.round(y + distance * Math.cos(bearing))),
    };
  }
}

/** Writes the rows as CSV with a header. Leave `county` out of `columns` for a register that names none. */
export async function writeNationCsv(path, count, { seed = 1066, columns = NATION_COLUMNS } = {}) {
  const quoted = (value) => (/[",]/.test(value) ? `"${value.replaceAll('"', '""')}"` : value);
  function* pieces() {
    let lines = [`${columns.join()}\n`];
    for (const row of nationRows(count, seed)) {
      lines.push(`${columns.map((column) => quoted(String(row[column]))).join()}\n`);
      if (lines.length < ROWS_PER_WRITE) continue;
      yield lines.join('');
      lines = [];
    }
    yield lines.join('');
  }
  await pipeline(pieces, createWriteStream(path));
}

function readSources() {
  const bytesOf = (path) => readFileSync(join(DATA, path));
  const table = (bytes) => parse(Buffer.from(bytes), { columns: true, bom: true, relax_quotes: true });
  const tidy = (text) => text.replace(/\s+/g, ' ').trim();

  const welsh = table(bytesOf('records/scheduled_monuments_wales_centroids_cleaned.csv'));
  const buildings = JSON.parse(bytesOf('records/he_listed_buildings.json').toString()).features;
  const named = [
    ...table(bytesOf('records/ScheduledMonuments.csv')),
    ...table(bytesOf('records/Parks.csv')),
    ...welsh,
    ...buildings.map(({ properties }) => properties),
  ];
  const [places] = Object.values(unzipSync(bytesOf('gazetteer/gb_populated_places_all_BNG_csv.zip')));
  return {
    names: named.map(({ Name }) => tidy(Name)),
    kinds: welsh.map(({ SiteType, Period }) => ({ type: tidy(SiteType), period: tidy(Period) })),
    settlements: table(places).flatMap((place) => {
      const { shares, metres } = CLUSTERS[place.LOCAL_TYPE] ?? SMALL_CLUSTER;
      const county = place.COUNTY_UNITARY || place.DISTRICT_BOROUGH;
      return Array(shares).fill({
        parish: place.NAME1,
        county,
        x: Number(place.X),
        y: Number(place.Y),
        metres,
      });
    }),
  };
}

/** Numbers from 0 up to 1, by Park and Miller's generator. */
function randomNumbers(seed) {
  const MODULUS = 2_147_483_647;
  let state = seed;
  return () => {
    state = (state * 48_271) % MODULUS;
    return state / MODULUS;
  };
}
