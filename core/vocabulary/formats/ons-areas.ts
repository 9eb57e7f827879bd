import type { PlaceEntry } from '../place-entry.ts';
import { readTable, type Row } from './table.ts';

/** What the start of an ONS code says an area is, largest first. Wards, regions and the rest are of no use here. */
const KINDS: readonly (readonly [PlaceEntry['kind'], RegExp])[] = [
  ['COUNTY', /^E1[01]\d{6}$/],
  ['DISTRICT', /^(E0[6-9]|W06|S12|N09)\d{6}$/],
  ['PARISH', /^(E04|E43|W04|S35)\d{6}$/],
];

const CODE_COLUMN = /(CD|CODE)$/;

/** The places in an ONS look-up of any year: a table with pairs of columns such as LAD19CD and LAD19NM. */
export function readOnsLookup(text: string): PlaceEntry[] | undefined {
  const table = readTable(text, (columns) =>
    columns.some((column) => nameColumnsFor(column).some((name) => columns.includes(name))),
  );
  return table?.rows.flatMap((row) => areaOf(row) ?? []);
}

/** The smallest area that a row or a feature's properties name, within the larger ones. */
export function areaOf(row: Row): PlaceEntry | undefined {
  let area: PlaceEntry | undefined;
  for (const [kind, pattern] of KINDS) {
    for (const [column, cell = ''] of Object.entries(row)) {
      const code = cell.toUpperCase();
      const name = pattern.test(code) && nameColumnsFor(column).flatMap((other) => row[other] ?? [])[0];
      if (name && area?.kind !== kind) area = { kind, name, code, within: area };
    }
  }
  return area;
}

function nameColumnsFor(column: string): string[] {
  if (!CODE_COLUMN.test(column)) return [];
  const stem = column.replace(CODE_COLUMN, '');
  return [`${stem}NM`, `${stem}NAME`];
}
