// Turns links into the groups that `collapse` shows as one. Every two rows of a group are linked to each other. So a
// group cannot creep along a street, has one record at most from each provider, and is all in any member's `sameAs`.
// A row's group depends only on the rows that links lead to from it, so it is found when it is first asked for.
import { pace } from '../../../core/pace.ts';
import { giveWay } from '../../../core/steps.ts';
import { hasTime } from '../../../core/time-slices.ts';
import type { Rows } from '../rows.ts';
import { nameOverlap } from './likeness.ts';
import type { Linker } from './linker.ts';

const UNKNOWN = -1;

export class Groups {
  readonly #rows: Rows;
  readonly #linker: Linker;
  /** The members of a group form a ring, and this gives each one's next. A row that is alone is its own next. */
  readonly #next: Int32Array;

  constructor(rows: Rows, linker: Linker) {
    this.#rows = rows;
    this.#linker = linker;
    this.#next = new Int32Array(rows.length).fill(UNKNOWN);
  }

  /** The rows of a row's group, itself included, in ascending order. */
  async membersWith(row: number): Promise<number[]> {
    if (this.#next[row] === UNKNOWN) await this.#groupAround(row);
    return this.#ringOf(row).sort((a, b) => a - b);
  }

  /** Finds every group of more than one row. */
  async findAll(signal?: AbortSignal): Promise<void> {
    const { parts } = this.#rows;
    // Each such group has a row outside the largest provider, so that provider's rows need not be tried.
    const sizes = parts.map(({ rows }) => rows.length);
    const largest = sizes.indexOf(Math.max(...sizes));
    for (const provider of parts.keys()) {
      if (provider === largest) continue;
      for (let row = this.#rows.start(provider); row < this.#rows.start(provider + 1); row++) {
        if (this.#next[row] !== UNKNOWN) continue;
        await this.#groupAround(row);
        if (!hasTime()) await giveWay(signal);
      }
    }
    for (let row = 0; row < this.#next.length; row++) if (this.#next[row] === UNKNOWN) this.#next[row] = row;
  }

  /** How many groups have a marked row. Call `findAll` first. */
  async countAmong(marks: Uint8Array): Promise<number> {
    let count = 0;
    await pace(marks.length, (row) => {
      if (marks[row] && !this.#ringOf(row).some((member) => member < row && marks[member])) count++;
    });
    return count;
  }

  #ringOf(row: number): number[] {
    const ring = [row];
    for (let next = this.#next[row] ?? row; next !== row; next = this.#next[next] ?? row) ring.push(next);
    return ring;
  }

  /** Groups all the rows that links lead to from one. */
  async #groupAround(row: number): Promise<void> {
    const links = await this.#linksReachedFrom(row);
    const grouped = new Set<number>();
    const groups: number[][] = [];
    for (const first of [...links.keys()].sort((a, b) => a - b)) {
      if (grouped.has(first)) continue;
      // Start a group with this row. Its candidates are the later rows that are linked to it and in no group yet.
      const members = [first];
      const free = (links.get(first) ?? []).filter((other) => other > first && !grouped.has(other));
      let open = this.#surestFirst(first, free);
      for (let next = open.shift(); next !== undefined; next = open.shift()) {
        // Admit the surest candidate, and keep only those candidates that are linked to it as well.
        members.push(next);
        grouped.add(next);
        const linked = links.get(next) ?? [];
        open = open.filter((other) => linked.includes(other));
      }
      groups.push(members);
      if (!hasTime()) await giveWay();
    }
    for (const members of groups) {
      for (const [at, member] of members.entries())
        this.#next[member] = members[at + 1] ?? members[0] ?? member;
    }
  }

  /** The links of a row, of the rows that those lead to, and so on. */
  async #linksReachedFrom(row: number): Promise<Map<number, number[]>> {
    const links = new Map<number, number[]>();
    const reached = new Set([row]);
    // A set's loop goes on to the items that are added during it.
    for (const each of reached) {
      const linked = this.#linker.linksOf(each).map((link) => link.row);
      links.set(each, linked);
      for (const other of linked) reached.add(other);
      if (!hasTime()) await giveWay();
    }
    return links;
  }

  /** By provider. Where several of one provider's records quote the same number, the nearest in name leads. */
  #surestFirst(row: number, others: number[]): number[] {
    const rows = this.#rows;
    const alike = (other: number): number => nameOverlap(rows.label(row), rows.label(other));
    return others.sort((a, b) => rows.provider(a) - rows.provider(b) || alike(b) - alike(a));
  }
}
