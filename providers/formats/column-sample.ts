// Columns are recognised in one step, by work that grows with the number of cells. This bounds that work.
import type { Row } from '../../core/columns/column-mapping.ts';
import { ReplyTooLarge } from '../provider-error.ts';

const MAX_COLUMNS = 1000;
const MAX_CELLS = 50_000;
const MAX_CHARACTERS = 1_000_000;

/**
 * The names of the columns that some rows have.
 * @throws ReplyTooLarge when there are more than any real table has.
 */
export function columnNames(rows: readonly Row[], known: Iterable<string> = []): string[] {
  const names = new Set<string>();
  for (const some of [...rows.map((row) => Object.keys(row)), known]) {
    for (const name of some) names.add(name);
    if (names.size > MAX_COLUMNS) throw ReplyTooLarge.having('more than 1,000 fields');
  }
  return [...names];
}

/** As many of the first rows as can be judged in one step, and never none of them. */
export function columnSample(rows: readonly Row[], columns: number): Row[] {
  const sample = [];
  let characters = 0;
  for (const row of rows.slice(0, Math.ceil(MAX_CELLS / columns))) {
    if (characters > MAX_CHARACTERS) break;
    characters += JSON.stringify(row).length;
    sample.push(row);
  }
  return sample;
}
