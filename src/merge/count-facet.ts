// Counts the values of a facet over a merged list, and finds the rows that have chosen values. Each is one pass
// over the facet's codes. Spellings that share a key are one value.
import { pace, paceRuns } from '../../core/pace.ts';
import type { FacetColumn, FacetValue, WholeNumbers } from '../../core/table/facet-column.ts';
import type { TableFacet } from '../../core/table/facet-values.ts';
import type { Gazetteer } from '../../core/vocabulary/gazetteer.ts';
import type { Rows } from './rows.ts';

export interface FacetCount {
  readonly value: string;
  readonly count: number;
  /** How many of those records do not name the value, but lie within its boundary. */
  readonly byPosition: number;
}

/** A facet, and the boundaries that fill it in for records that are silent. */
export interface Facet {
  readonly field: TableFacet;
  readonly gazetteer: Gazetteer | undefined;
}

interface Tally {
  count: number;
  byPosition: number;
  readonly spellings: Map<string, number>;
}

/** How many of the rows that pass have each value, the commonest first. */
export async function countFacet(rows: Rows, facet: Facet, passes: Uint8Array): Promise<FacetCount[]> {
  const tallies = new Map<string, Tally>();
  const add = ({ key, spelling, byPosition }: FacetValue, held: number, passed: number): void => {
    const tally = tallies.get(key) ?? { count: 0, byPosition: 0, spellings: new Map<string, number>() };
    tallies.set(key, tally);
    tally.count += passed;
    if (byPosition) tally.byPosition += passed;
    // Spellings are counted even in rows that do not pass, so that a value is spelt the same under any filter.
    tally.spellings.set(spelling, (tally.spellings.get(spelling) ?? 0) + held);
  };

  for (const [provider, part] of rows.parts.entries()) {
    if (part.rows.length === 0) continue;
    const column = await part.table.facet(facet.field, facet.gazetteer);
    const { held, passed } = await countValues(column, part.rows, rows.stretchOf(passes, provider));
    await pace(column.values.length, (number) => {
      const value = held[number] ? column.values[number] : undefined;
      if (value) add(value, held[number] ?? 0, passed[number] ?? 0);
    });
  }
  return commonestFirst(
    [...tallies.values()].map(({ spellings, ...counts }) => ({ value: commonest(spellings), ...counts })),
  );
}

/** For each of a column's values, how many of some rows hold it, and how many of those pass. */
async function countValues(
  { codes, lists, values }: FacetColumn,
  tableRows: Uint32Array,
  passes: Uint8Array,
): Promise<{ held: Uint32Array; passed: Uint32Array }> {
  // Each list has two counts side by side: of its rows that fail, and of those that pass.
  const byList = new Uint32Array(2 * lists.length);
  await paceRuns(tableRows.length, (from, to) =>
    countCodes(byList, codes, tableRows.subarray(from, to), passes.subarray(from, to)),
  );

  const held = new Uint32Array(values.length);
  const passed = new Uint32Array(values.length);
  await paceRuns(lists.length, (from, to) => {
    for (let code = from; code < to; code++) {
      const passing = byList[2 * code + 1] ?? 0;
      const all = (byList[2 * code] ?? 0) + passing;
      if (all === 0) continue;
      for (const number of lists[code] ?? []) {
        held[number] = (held[number] ?? 0) + all;
        passed[number] = (passed[number] ?? 0) + passing;
      }
    }
  });
  return { held, passed };
}

function countCodes(
  byList: Uint32Array,
  codes: WholeNumbers,
  tableRows: Uint32Array,
  passes: Uint8Array,
): void {
  for (let place = 0; place < tableRows.length; place++) {
    const slot = 2 * (codes[tableRows[place] ?? 0] ?? 0) + (passes[place] ?? 0);
    byList[slot] = (byList[slot] ?? 0) + 1;
  }
}

/** Clears the mark in `passes` of each row that has none of some keys. */
export async function keepHolders(
  rows: Rows,
  facet: Facet,
  keys: ReadonlySet<string>,
  passes: Uint8Array,
): Promise<void> {
  for (const [provider, { table, rows: tableRows }] of rows.parts.entries()) {
    if (tableRows.length === 0) continue;
    const { codes, lists, values } = await table.facet(facet.field, facet.gazetteer);
    const isChosen = new Uint8Array(lists.length);
    await pace(lists.length, (code) => {
      if (lists[code]?.some((number) => keys.has(values[number]?.key ?? ''))) isChosen[code] = 1;
    });
    const own = rows.stretchOf(passes, provider);
    await paceRuns(tableRows.length, (from, to) => {
      for (let place = from; place < to; place++) {
        if (!isChosen[codes[tableRows[place] ?? 0] ?? 0]) own[place] = 0;
      }
    });
  }
}

export function countProviders(rows: Rows, passes: Uint8Array): FacetCount[] {
  return commonestFirst(
    rows.parts.map((part, provider) => ({
      value: part.provider,
      count: countMarks(rows.stretchOf(passes, provider)),
      byPosition: 0,
    })),
  );
}

export function countMarks(marks: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < marks.length; at++) count += marks[at] ?? 0;
  return count;
}

const alphabet = new Intl.Collator('en-GB', { caseFirst: 'upper' });

/** Of spellings that are equally common, one that keeps its accents is likelier to be right. */
function commonest(spellings: ReadonlyMap<string, number>): string {
  if (spellings.size === 1) return [...spellings.keys()].join();
  const accents = (spelling: string): number => spelling.normalize('NFD').match(/\p{M}/gu)?.length ?? 0;
  const [best] = [...spellings].sort(
    ([a, aCount], [b, bCount]) => bCount - aCount || accents(b) - accents(a) || alphabet.compare(a, b),
  );
  return best?.[0] ?? '';
}

function commonestFirst(counts: readonly FacetCount[]): FacetCount[] {
  return counts
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count || alphabet.compare(a.value, b.value));
}
