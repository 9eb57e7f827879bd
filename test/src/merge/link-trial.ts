// Measures linking against the list entries that two real files share, through a gateway over copies of them.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { startDemo } from '../../support/gateway.ts';
import { reference } from '../../support/needs.ts';
import { EVERYWHERE, listOf } from './merged-list.ts';

export const readRows = (name) =>
  parse(readFileSync(reference('data/records', name)), { columns: true, bom: true });

/** Each file's name and position for every row, and the list entry that only the scoring sees. */
export const scheduled = () =>
  readRows('ScheduledMonuments.csv').map((row) => ({
    entry: row.ListEntry,
    columns: { name: row.Name, easting: row.Easting, northing: row.Northing },
  }));

export const atRisk = () =>
  readRows('openrefineHAR.csv').map((row) => ({
    entry: row.list_entry_number.trim(),
    columns: { name: row.name, easting: row.easting, northing: row.northing },
  }));

/** The register's own points. Its eastings and northings were copied from the list, so agree to the metre. */
export const atRiskByOwnPoint = () =>
  readRows('openrefineHAR.csv').map((row) => ({
    entry: row.list_entry_number.trim(),
    columns: { name: row.name, point: row.point },
  }));

/** Positions rounded to 100 m, without saying so, and titles cut to five words. */
export const degraded = (rows, round = Math.round) =>
  rows.map(({ entry, columns: { name, easting, northing } }) => ({
    entry,
    columns: {
      name: name.trim().split(/\s+/).slice(0, 5).join(' '),
      easting: round(easting / 100) * 100 || '',
      northing: round(northing / 100) * 100 || '',
    },
  }));

/** Both sides number their rows from 1, as unrelated providers do. */
function writeTable(path, rows) {
  const cells = rows.map(({ columns }, index) => [index + 1, ...Object.values(columns)]);
  const lines = [['id', ...Object.keys(rows[0].columns)], ...cells].map((line) =>
    line.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(),
  );
  writeFileSync(path, lines.join('\n'));
  return path;
}

export async function linkTrial(left, right) {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-links-'));
  const gateway = await startDemo([
    writeTable(join(folder, 'left.csv'), left),
    writeTable(join(folder, 'right.csv'), right),
  ]);
  try {
    const { id } = await gateway.search(EVERYWHERE, 'id');
    const filter = [{ field: 'PROVIDER', values: ['right'] }];
    const records = await listOf(gateway, id, { filter, fields: 'uid sameAs { record { uid } }' });
    const links = records.flatMap(({ uid, sameAs }) =>
      sameAs.map(({ record }) => left[record.uid - 1].entry === right[uid - 1].entry),
    );
    const entries = new Set(left.map(({ entry }) => entry));
    const shared = right.filter(({ entry }) => entries.has(entry)).length;
    const correct = links.filter(Boolean).length;
    return {
      shared,
      links: links.length,
      correct,
      precision: correct / links.length,
      recall: correct / shared,
    };
  } finally {
    await gateway.stop();
    rmSync(folder, { recursive: true });
  }
}
