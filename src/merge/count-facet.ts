// Counts the values of a facet over a merged list. Spellings that share a key are counted as one value.
import type { RecordFacet } from '../../core/table/facet-values.ts';
import { pace } from '../../core/pace.ts';
import type { Rows } from './rows.ts';

export interface FacetCount {
  readonly value: string;
  readonly count: number;
}

interface Tally {
  count: number;
  readonly spellings: Map<string, number>;
}

/** How many of the rows that pass have each value, the commonest first. */
export async function countFacet(rows: Rows, field: RecordFacet, passes: Uint8Array): Promise<FacetCount[]> {
  const tallies = new Map<string, Tally>();
  await pace(rows.length, (row) => {
    for (const { key, spelling } of rows.entry(row)[field]) {
      let tally = tallies.get(key);
      if (!tally) {
        tally = { count: 0, spellings: new Map() };
        tallies.set(key, tally);
      }
      tally.count += passes[row] ?? 0;
      // Spellings are counted even in rows that do not pass, so that a value is spelt the same under any
      // filter.
      tally.spellings.set(spelling, (tally.spellings.get(spelling) ?? 0) + 1);
    }
  });
  return commonestFirst(
    [...tallies.values()].map(({ count, spellings }) => ({ value: commonest(spellings), count })),
  );
}

export function countProviders(rows: Rows, passes: Uint8Array): FacetCount[] {
  return commonestFirst(
    rows.providers.map((value, provider) => {
      const own = passes.subarray(rows.start(provider)).subarray(0, rows.counts[provider]);
      return { value, count: own.reduce((count, passed) => count + passed, 0) };
    }),
  );
}

function commonest(spellings: ReadonlyMap<string, number>): string {
  return [...spellings].reduce((best, each) => (each[1] > best[1] ? each : best))[0];
}

const alphabet = new Intl.Collator('en-GB');

function commonestFirst(counts: readonly FacetCount[]): FacetCount[] {
  return counts
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count || alphabet.compare(a.value, b.value));
}
