import { facetKey, type TableFacet } from './facet-values.ts';

export type WholeNumbers = Uint8Array | Uint16Array | Uint32Array;

/**
 * One facet of a table. Most rows have the same few lists of values, so a row holds only the number of its
 * list. To count a facet, count the codes of the rows, and then add each code's count to its list's values.
 */
export interface FacetColumn {
  /** For each row, a position in `lists`. */
  readonly codes: WholeNumbers;
  /** Each is some positions in `values`, of which no two have one key. */
  readonly lists: readonly (readonly number[])[];
  /** In no order that two tables share, so a tie between spellings must not be settled by it. */
  readonly values: readonly FacetValue[];
}

/** One spelling of a facet value. Spellings that share a key count as one value. */
export interface FacetValue {
  readonly key: string;
  readonly spelling: string;
  /** The provider did not say this. It is where the record lies, by the boundaries that are loaded. */
  readonly byPosition: boolean;
}

/** Gathers the `values` of a facet column, as its lists are made. */
export class FacetDictionary {
  readonly values: FacetValue[] = [];
  readonly #field: TableFacet;
  readonly #stated = new Map<string, number>();
  readonly #byPosition = new Map<string, number>();

  constructor(field: TableFacet) {
    this.#field = field;
  }

  /** Leaves out a spelling that has no words, or that has the key of an earlier one. */
  listOf(spellings: readonly string[], byPosition = false): number[] {
    const keys = new Set(['']);
    const list: number[] = [];
    for (const spelling of spellings) {
      const number = this.#numberOf(spelling, byPosition);
      const key = this.values[number]?.key ?? '';
      if (!keys.has(key)) list.push(number);
      keys.add(key);
    }
    return list;
  }

  #numberOf(spelling: string, byPosition: boolean): number {
    const numbers = byPosition ? this.#byPosition : this.#stated;
    const known = numbers.get(spelling);
    if (known !== undefined) return known;
    numbers.set(spelling, this.values.length);
    this.values.push({ key: facetKey(this.#field, spelling), spelling, byPosition });
    return this.values.length - 1;
  }
}
