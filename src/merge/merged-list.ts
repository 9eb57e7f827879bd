// Sorts, filters, counts and links the records of all providers as one list. The Merger makes these lists,
// and the resolvers, exports and filtered maps read them.
import { LRUCache } from 'lru-cache';
import { digest } from '../../core/digest.ts';
import { countFacet, countProviders, type FacetCount } from './count-facet.ts';
import { RECORD_FACETS, type FacetField } from '../../core/table/facet-values.ts';
import type { Filter } from './filter.ts';
import { groupRows } from './link/group-rows.ts';
import { Linker } from './link/linker.ts';
import { pace } from '../../core/pace.ts';
import type { Rows } from './rows.ts';
import { orderRows, type Order } from './order-rows.ts';

/** One way of listing a search's records. */
export interface Listing {
  readonly order: Order;
  readonly filter: Filter;
  readonly collapse: boolean;
}

/** A signature travels in every cursor, so it is kept short. */
const SIGNATURE_LENGTH = 8;

/** The heap that a list's orders, selections and links may take for each row. */
export const WORKING_BYTES = 150;

/** A fixed set of fetched records. Each thing that is worked out from them is kept for the next to ask. */
export class MergedList {
  readonly rows: Rows;
  readonly #orders = new Memo<Uint32Array>(6);
  readonly #passes = new Memo<Uint8Array>(8);
  readonly #selections = new Memo<Uint32Array>(8);
  readonly #facets = new Memo<readonly FacetCount[]>(24);
  #linker: Promise<Linker> | undefined;
  #groups: Promise<Uint32Array> | undefined;
  #signature: string | undefined;

  constructor(rows: Rows) {
    this.rows = rows;
  }

  /** The same for two lists of the same records, however they were paged when fetched. */
  get signature(): string {
    this.#signature ??= digest(this.rows.entries.map(({ uid }) => uid).join('\0')).slice(0, SIGNATURE_LENGTH);
    return this.#signature;
  }

  linker(): Promise<Linker> {
    this.#linker ??= Linker.over(this.rows);
    return this.#linker;
  }

  /** For each row, the first row of those that `collapse` shows as one. */
  groups(): Promise<Uint32Array> {
    this.#groups ??= this.linker().then((linker) => groupRows(this.rows, linker));
    return this.#groups;
  }

  /** For each row, 1 if it passes the filter. */
  passes(filter: Filter): Promise<Uint8Array> {
    return this.#passes.get(filter.key, async () => {
      const { rows } = this;
      const admitted = rows.providers.map((id) => filter.admitsProvider(id));
      const conditions = RECORD_FACETS.flatMap((field) => {
        const keys = filter.chosen(field);
        return keys ? [{ field, keys }] : [];
      });
      const passes = new Uint8Array(rows.length);
      await pace(rows.length, (row) => {
        const entry = rows.entry(row);
        const meetsAll = conditions.every(({ field, keys }) => entry[field].some(({ key }) => keys.has(key)));
        if (meetsAll && admitted[rows.provider(row)]) passes[row] = 1;
      });
      return passes;
    });
  }

  /** A facet's counts ignore what is chosen in that facet, so that they show what else could be. */
  facet(field: FacetField, filter: Filter): Promise<readonly FacetCount[]> {
    const others = filter.without(field);
    return this.#facets.get(field + others.key, async () => {
      const passes = await this.passes(others);
      return field === 'PROVIDER' ? countProviders(this.rows, passes) : countFacet(this.rows, field, passes);
    });
  }

  /**
   * The rows of a listing, in its order, leaving out the first `served` of each provider's records.
   * With `collapse`, `earlier` is the list of those served records, which shows which of them were listed.
   */
  select(listing: Listing, served: readonly number[] = [], earlier?: MergedList): Promise<Uint32Array> {
    const { order, filter, collapse } = listing;
    const name = [order, collapse, filter.key, served.some(Boolean) ? served : ''].join(' ');
    return this.#selections.get(name, async () => {
      const { rows } = this;
      const sorted = await this.#orders.get(order, () => orderRows(rows, order));
      const passes = await this.passes(filter);
      const groups = collapse ? await this.groups() : undefined;

      // Without `collapse`, each row is a group of its own.
      const groupOf = (row: number): number => groups?.[row] ?? row;

      // Mark the groups that earlier batches have listed.
      const shown = new Uint8Array(rows.length);
      if (earlier) {
        // A later arrival can undo a link, and a record that was hidden behind another must then be listed.
        for (const row of await earlier.select(listing)) {
          shown[groupOf(rows.start(earlier.rows.provider(row)) + earlier.rows.place(row))] = 1;
        }
      } else {
        for (const [provider, count] of served.entries())
          shown.fill(1, rows.start(provider), rows.start(provider) + count);
      }

      // From each remaining group, take the first row that passes the filter.
      const selected = new Uint32Array(sorted.length);
      let length = 0;
      for (const row of sorted) {
        const group = groupOf(row);
        if (!passes[row] || shown[group]) continue;
        shown[group] = 1;
        selected[length] = row;
        length++;
      }
      return selected.slice(0, length);
    });
  }
}

/** The last few results of one kind, shared from the moment that each is first asked for. */
class Memo<T> {
  readonly #held: LRUCache<string, Promise<T>>;

  constructor(max: number) {
    this.#held = new LRUCache({ max });
  }

  get(key: string, work: () => Promise<T>): Promise<T> {
    const held = this.#held.get(key);
    if (held) return held;
    const result = work();
    this.#held.set(key, result);
    return result;
  }
}
