import type { Visitor } from '../../../providers/provider.ts';

interface Want {
  /** How many requests have asked for this count and not withdrawn. */
  askers: number;
  /** The latest of them. */
  visitor: Visitor;
}

/** How many of a result's records are wanted, and by whom. A want stands until it is withdrawn. */
export class Wants {
  readonly #byCount = new Map<number, Want>();

  /** The largest want, which decides how far to fetch and in whose name. Undefined when nothing is wanted. */
  get largest(): { count: number; visitor: Visitor } | undefined {
    let largest;
    for (const [count, { visitor }] of this.#byCount) {
      if (!largest || count > largest.count) largest = { count, visitor };
    }
    return largest;
  }

  add(count: number, visitor: Visitor): void {
    this.#byCount.set(count, { askers: (this.#byCount.get(count)?.askers ?? 0) + 1, visitor });
  }

  withdraw(count: number): void {
    const want = this.#byCount.get(count);
    if (want && want.askers > 1) want.askers--;
    else this.#byCount.delete(count);
  }
}
