import type { Label } from '../../core/table/record-table.ts';
import type { Site } from '../../core/table/site.ts';
import { countBelow, placeOf, type Matches } from './matches.ts';

/** Every provider's matches, one provider after another. A row is a position among them. */
export class Rows {
  /** Elsewhere in a merged list, a provider is a position in this. */
  readonly parts: readonly Matches[];
  readonly length: number;
  readonly #starts: Uint32Array;

  constructor(parts: readonly Matches[]) {
    this.parts = parts;
    this.#starts = new Uint32Array(parts.length + 1);
    for (const [provider, { rows }] of parts.entries()) {
      this.#starts[provider + 1] = this.start(provider) + rows.length;
    }
    this.length = this.start(parts.length);
  }

  provider(row: number): number {
    return countBelow(this.#starts, row + 1) - 1;
  }

  /** The row of a provider's first record. */
  start(provider: number): number {
    return this.#starts[provider] ?? 0;
  }

  /** The record's position in its provider's own list. */
  place(row: number): number {
    return row - this.start(this.provider(row));
  }

  /** One provider's stretch of an array that has an item for each row. */
  stretchOf(values: Uint8Array, provider: number): Uint8Array {
    return values.subarray(this.start(provider), this.start(provider + 1));
  }

  label(row: number): Label {
    return this.#part(row).table.label(this.#tableRow(row));
  }

  site(row: number): Site | undefined {
    return this.#part(row).table.site(this.#tableRow(row));
  }

  /** The record's id, as the API gives it. */
  id(row: number): string {
    return `${this.#part(row).provider}:${this.label(row).uid}`;
  }

  /** The `distance` of each of some ascending rows, or NaN where there is none. */
  async distances(rows: Uint32Array): Promise<Float64Array> {
    const distances = new Float64Array(rows.length);
    for (const [provider, part] of this.parts.entries()) {
      const start = this.start(provider);
      const from = countBelow(rows, start);
      const own = rows.subarray(from, countBelow(rows, this.start(provider + 1)));
      distances.set(await part.distances(own.map((row) => row - start)), from);
    }
    return distances;
  }

  find(provider: number, uid: string): number | undefined {
    const tableRow = this.parts[provider]?.table.find(uid);
    return tableRow === undefined ? undefined : this.among(provider, [tableRow])[0];
  }

  /** The rows for some rows of a provider's table, leaving out those that the search did not find. */
  among(provider: number, tableRows: readonly number[]): number[] {
    const part = this.parts[provider];
    const rows = [];
    for (const tableRow of tableRows) {
      const place = part && placeOf(part, tableRow);
      if (place !== undefined) rows.push(this.start(provider) + place);
    }
    return rows;
  }

  #part(row: number): Matches {
    const part = this.parts[this.provider(row)];
    if (!part) throw new RangeError(`There is no row ${row}.`);
    return part;
  }

  #tableRow(row: number): number {
    return this.#part(row).rows[this.place(row)] ?? 0;
  }
}
