import { pace } from '../../../core/pace.ts';
import type { Rows } from '../rows.ts';
import { nameOverlap } from './likeness.ts';
import type { Link, Linker } from './linker.ts';

/**
 * For each row, the first row of its group. Every two rows of a group are linked to each other. So a group
 * cannot creep along a street, has one record at most from each provider, and is all in any member's `sameAs`.
 */
export async function groupRows(rows: Rows, linker: Linker): Promise<Uint32Array> {
  const groups = new Uint32Array(rows.length).map((_, row) => row);
  const laterLinks = (row: number): Link[] => linker.linksOf(row, rows.provider(row) + 1);
  const lastProvider = rows.counts.findLastIndex((count) => count > 0);

  await pace(rows.start(lastProvider), (first) => {
    if (groups[first] !== first) return;
    // Start a group with this row. Its candidates are the linked rows that are in no group yet.
    let open = surestFirst(rows, first, laterLinks(first)).filter((row) => groups[row] === row);
    for (let next = open.shift(); next !== undefined; next = open.shift()) {
      // Admit the surest candidate, and keep only those candidates that are linked to it as well.
      groups[next] = first;
      const linked = open.length > 0 ? laterLinks(next) : [];
      open = open.filter((row) => linked.some((link) => link.row === row));
    }
  });
  return groups;
}

/** By provider. Where several of one provider's records quote the same number, the nearest in name leads. */
function surestFirst(rows: Rows, row: number, links: readonly Link[]): number[] {
  const alike = (other: number): number => nameOverlap(rows.entry(row), rows.entry(other));
  return links
    .map((link) => link.row)
    .sort((a, b) => rows.provider(a) - rows.provider(b) || alike(b) - alike(a));
}
