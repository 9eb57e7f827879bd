// Sorts, filters, counts and links the records of all providers as one list. The Merger makes these lists,
// and the resolvers, exports and filtered maps read them.
import { LRUCache } from 'lru-cache';
import { digest } from '../../core/digest.ts';
import { TABLE_FACETS, type FacetField } from '../../core/table/facet-values.ts';
import { hasTime, nextSlice } from '../../core/time-slices.ts';
import type { Gazetteer } from '../../core/vocabulary/gazetteer.ts';
import { countFacet, countMarks, countProviders, keepHolders, type FacetCount } from './count-facet.ts';
import type { Filter } from './filter.ts';
import { Groups } from './link/groups.ts';
import { Linker } from './link/linker.ts';
import { firstInOrder, orderKeys, type Order } from './order-rows.ts';
import type { Rows } from './rows.ts';
import { Selection } from './selection.ts';

/** One way of listing a search's records. */
export interface Listing {
  readonly order: Order;
  readonly filter: Filter;
  readonly collapse: boolean;
}

/** A signature travels in every cursor, so it is kept short. */
const SIGNATURE_LENGTH = 8;

/** The memory that a list's keys, marks and groups usually take for each row. */
export const WORKING_BYTES = 40;

/** A fixed set of matches. Each thing that is worked out from them is kept for the next to ask. */
export class MergedList {
  readonly rows: Rows;
  readonly #gazetteer: Gazetteer | undefined;
  readonly #orderKeys = new Memo<Float64Array>(3);
  readonly #passes = new Memo<Uint8Array>(8);
  readonly #selections = new Memo<Selection>(8);
  readonly #facets = new Memo<readonly FacetCount[]>(24);
  #linker: Linker | undefined;
  #groups: Groups | undefined;
  #signature: string | undefined;

  /** The gazetteer's boundaries give a county and a district to each record that names none. */
  constructor(rows: Rows, gazetteer: Gazetteer | undefined) {
    this.rows = rows;
    this.#gazetteer = gazetteer;
  }

  /** The same for two lists of the same records, however they were paged when fetched. */
  get signature(): string {
    this.#signature ??= digest(this.rows.parts.map((part) => part.signature()).join());
    return this.#signature.slice(0, SIGNATURE_LENGTH);
  }

  get linker(): Linker {
    this.#linker ??= new Linker(this.rows);
    return this.#linker;
  }

  /** The rows that `collapse` shows as one. */
  get groups(): Groups {
    this.#groups ??= new Groups(this.rows, this.linker);
    return this.#groups;
  }

  /** For each row, 1 if it passes the filter. */
  passes(filter: Filter): Promise<Uint8Array> {
    return this.#passes.get(filter.key, async () => {
      const { rows } = this;
      const passes = new Uint8Array(rows.length);
      for (const [provider, part] of rows.parts.entries()) {
        if (filter.admitsProvider(part.provider)) rows.stretchOf(passes, provider).fill(1);
      }
      for (const field of TABLE_FACETS) {
        const keys = filter.chosen(field);
        if (keys) await keepHolders(rows, { field, gazetteer: this.#gazetteer }, keys, passes);
      }
      return passes;
    });
  }

  /** The rows of one provider's table that match and pass the filter. */
  async passing(provider: number, filter: Filter): Promise<Uint32Array> {
    const passes = this.rows.stretchOf(await this.passes(filter), provider);
    const matches = this.rows.parts[provider]?.rows ?? new Uint32Array();
    const passing = new Uint32Array(countMarks(passes));
    let count = 0;
    for (let place = 0; place < passes.length; place++) {
      if (!passes[place]) continue;
      passing[count] = matches[place] ?? 0;
      count++;
    }
    return passing;
  }

  /** A facet's counts ignore what is chosen in that facet, so that they show what else could be. */
  facet(field: FacetField, filter: Filter): Promise<readonly FacetCount[]> {
    const others = filter.without(field);
    return this.#facets.get(field + others.key, async () => {
      const passes = await this.passes(others);
      if (field === 'PROVIDER') return countProviders(this.rows, passes);
      return countFacet(this.rows, { field, gazetteer: this.#gazetteer }, passes);
    });
  }

  /**
   * The rows of a listing, leaving out the first `served` of each provider's records.
   * With `collapse`, `earlier` is the list of those served records, which shows which of them were listed.
   */
  select(listing: Listing, served: readonly number[] = [], earlier?: MergedList): Promise<Selection> {
    const { order, filter, collapse } = listing;
    const name = [order, collapse, filter.key, served.some(Boolean) ? served : ''].join(' ');
    return this.#selections.get(name, async () => {
      const { rows } = this;
      const marks = (await this.passes(filter)).slice();
      if (earlier) await this.#unmarkGroupsListedIn(earlier, listing, marks);
      else served.forEach((count, provider) => rows.stretchOf(marks, provider).fill(0, 0, count));

      const sorted = async (count: number): Promise<Uint32Array> => {
        const keys = await this.#orderKeys.get(order, () => orderKeys(rows, order));
        return firstInOrder(rows, { order, keys }, marks, count);
      };
      // One provider's records are never linked to each other.
      const mayLink = rows.parts.filter((part) => part.rows.length > 0).length > 1;
      return new Selection({ marks, sorted, groups: collapse && mayLink ? this.groups : undefined });
    });
  }

  /** A later arrival can undo a link, so a record that was served but hidden behind another may yet be listed. */
  async #unmarkGroupsListedIn(earlier: MergedList, listing: Listing, marks: Uint8Array): Promise<void> {
    for (const listed of await (await earlier.select(listing)).first(Infinity)) {
      const row = this.rows.start(earlier.rows.provider(listed)) + earlier.rows.place(listed);
      for (const member of await this.groups.membersWith(row)) marks[member] = 0;
      if (!hasTime()) await nextSlice(this);
    }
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
    // A failure is its askers' to report. It is not kept, so that the next to ask tries again.
    result.catch(() => this.#held.delete(key));
    return result;
  }
}
