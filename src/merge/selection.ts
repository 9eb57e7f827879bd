// The rows of one listing, worked out only as far as anyone has read. A first page sorts and links a few dozen rows,
// however long the list is.
import { hasTime, nextSlice } from '../../core/time-slices.ts';
import { countMarks } from './count-facet.ts';
import type { Groups } from './link/groups.ts';

/** So many rows are sorted at first. Each time that they prove too few, so many times more are. */
const FIRST_SORTED = 128;
const GROWTH = 8;

export interface Candidates {
  /** For each row of the list, 1 if it may be listed. */
  readonly marks: Uint8Array;
  /** The first so many of the marked rows, in the listing's order. */
  readonly sorted: (count: number) => Promise<Uint32Array>;
  /** With these, only the first marked row of each group is listed. */
  readonly groups: Groups | undefined;
}

export class Selection {
  readonly #candidates: Candidates;
  readonly #markCount: number;
  #sorted: { readonly count: number; readonly rows: Promise<Uint32Array> } | undefined;
  #count: Promise<number> | undefined;

  constructor(candidates: Candidates) {
    this.#candidates = candidates;
    this.#markCount = countMarks(candidates.marks);
  }

  /** The first `wanted` rows, or all of them if there are fewer. */
  async first(wanted: number, signal?: AbortSignal): Promise<Uint32Array> {
    const { groups } = this.#candidates;
    for (let reach = wanted; ; reach *= GROWTH) {
      const sorted = await this.#sortedAsFarAs(reach);
      const listed = groups ? await firstOfEach(groups, sorted, wanted, signal) : sorted.subarray(0, wanted);
      if (listed.length >= wanted || sorted.length === this.#markCount) return listed;
    }
  }

  /** How many rows it has. With groups, that takes finding every link, which stops if the signal aborts. */
  async count(signal?: AbortSignal): Promise<number> {
    const { groups, marks } = this.#candidates;
    if (!groups) return this.#markCount;
    await groups.findAll(signal);
    this.#count ??= groups.countAmong(marks);
    return this.#count;
  }

  #sortedAsFarAs(reach: number): Promise<Uint32Array> {
    const held = this.#sorted;
    if (held && held.count >= Math.min(reach, this.#markCount)) return held.rows;
    const count = Math.max(reach, FIRST_SORTED, GROWTH * (held?.count ?? 0));
    this.#sorted = { count, rows: this.#candidates.sorted(count) };
    return this.#sorted.rows;
  }
}

async function firstOfEach(
  groups: Groups,
  sorted: Uint32Array,
  wanted: number,
  signal: AbortSignal | undefined,
): Promise<Uint32Array> {
  const listed: number[] = [];
  const shown = new Set<number>();
  for (const row of sorted) {
    if (listed.length >= wanted) break;
    if (!hasTime()) await nextSlice(groups);
    signal?.throwIfAborted();
    const members = await groups.membersWith(row);
    if (!members.some((member) => shown.has(member))) listed.push(row);
    if (members.length > 1) shown.add(row);
  }
  return Uint32Array.from(listed);
}
