// Remakes core/geo/land-cells.ts from Natural Earth's 1:10m land, which is in the public domain:
//   npm install --prefix FOLDER world-atlas@2.0.2
//   node scripts/make-land-cells.js FOLDER
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { feature } from 'topojson-client';

const CELLS = { west: -11, south: 49.8, width: 0.1, height: 0.05 };
const [COLUMNS, ROWS] = [129, 224];
/** Each row of cells is crossed by this many lines, so that a small island is not missed. */
const SCANS = 10;

const atlas = JSON.parse(readFileSync(resolve(process.argv[2], 'node_modules/world-atlas/land-10m.json')));
const isOurs = ([x, y]) => x > CELLS.west && x < 1.9 && y > CELLS.south && y < 61;
const rings = feature(atlas, atlas.objects.land)
  .features.flatMap(({ geometry }) => geometry.coordinates)
  .map(([shell]) => shell)
  .filter((shell) => shell.every(isOurs));

/** The columns at which a ring crosses a latitude, from west to east. */
function crossings(ring, latitude) {
  const found = ring.slice(1).flatMap(([x, y], at) => {
    const [lastX, lastY] = ring[at];
    return y > latitude === lastY > latitude ? [] : x + ((latitude - y) / (lastY - y)) * (lastX - x);
  });
  return found.map((x) => Math.floor((x - CELLS.west) / CELLS.width)).sort((a, b) => a - b);
}

function runsIn(row) {
  const cells = new Array(COLUMNS).fill('.');
  for (let scan = 0; scan <= SCANS; scan++) {
    for (const ring of rings) {
      const columns = crossings(ring, CELLS.south + (row + scan / SCANS) * CELLS.height);
      for (let at = 0; at < columns.length; at += 2) cells.fill('#', columns[at], columns[at + 1] + 1);
    }
  }
  return [...cells.join('').matchAll(/#+/g)].flatMap(({ index, 0: run }) => [index, index + run.length]);
}

const runs = Array.from({ length: ROWS }, (_, row) => runsIn(row));
writeFileSync(
  'core/geo/land-cells.ts',
  `// Which cells of a coarse grid touch Britain, Ireland or their islands. Made with Natural Earth, which is in the
// public domain, by scripts/make-land-cells.js.

/** The grid's corner and the size of a cell, in degrees. A cell is about 6 km across. */
export const CELLS = ${JSON.stringify(CELLS)};

/** Rows from south to north. Each lists the columns at which land starts and stops, in turn. */
export const LAND_RUNS: readonly (readonly number[])[] = ${JSON.stringify(runs)};
`,
);
