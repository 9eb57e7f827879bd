import type { Entry } from './entry.ts';

/** Every provider's entries, one provider after another. A row is a position among them. */
export class Rows {
  readonly entries: readonly Entry[];
  /** The providers' ids. Elsewhere in a merged list, a provider is a position in this. */
  readonly providers: readonly string[];
  readonly counts: readonly number[];
  readonly #starts: number[] = [];
  readonly #providerOf: Uint16Array;

  constructor(parts: readonly { readonly provider: string; readonly entries: readonly Entry[] }[]) {
    this.entries = new Array<Entry>().concat(...parts.map(({ entries }) => entries));
    this.providers = parts.map(({ provider }) => provider);
    this.counts = parts.map(({ entries }) => entries.length);
    this.#providerOf = new Uint16Array(this.entries.length);
    let start = 0;
    for (const [provider, count] of this.counts.entries()) {
      this.#starts.push(start);
      this.#providerOf.fill(provider, start, start + count);
      start += count;
    }
  }

  get length(): number {
    return this.entries.length;
  }

  entry(row: number): Entry {
    const entry = this.entries[row];
    if (!entry) throw new RangeError(`There is no row ${row}.`);
    return entry;
  }

  provider(row: number): number {
    return this.#providerOf[row] ?? 0;
  }

  /** The row of a provider's first record. */
  start(provider: number): number {
    return this.#starts[provider] ?? 0;
  }

  /** The record's position in its provider's own list. */
  place(row: number): number {
    return row - this.start(this.provider(row));
  }

  /** The record's id, as the API gives it. */
  id(row: number): string {
    return `${this.providers[this.provider(row)] ?? ''}:${this.entry(row).uid}`;
  }

  find(provider: number, uid: string): number | undefined {
    const start = this.start(provider);
    const end = start + (this.counts[provider] ?? 0);
    for (let row = start; row < end; row++) if (this.entries[row]?.uid === uid) return row;
    return undefined;
  }
}
