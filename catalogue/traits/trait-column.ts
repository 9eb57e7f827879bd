// Reads one trait. Whatever is asked of it is worked out once for each distinct value, by the same code that works
// on whole records, and is then passed to the rows by their codes.
import type { Matcher } from '../../core/query/matcher.ts';
import { makeRecord, type HeritageRecord } from '../../core/record.ts';
import type { Steps } from '../../core/steps.ts';
import { FacetDictionary, type FacetColumn } from '../../core/table/facet-column.ts';
import { facetValues, type TableFacet } from '../../core/table/facet-values.ts';
import { sortKeyOf, type SortKey } from '../../core/table/sort-keys.ts';
import type { Blocks } from '../storage/blocks.ts';
import { JsonColumn } from '../storage/json-column.ts';
import { readNumbers } from '../storage/number-column.ts';
import type { RowSet } from '../storage/row-set.ts';
import type { StoredTrait, TraitValue } from './trait-writer.ts';

/** Values after these are parsed again for each search, to bound the memory that a trait takes. */
const KEPT_EXAMPLES = 60_000;
const EXAMPLES_PER_STEP = 64;

export class TraitColumn {
  readonly #values: JsonColumn<TraitValue>;
  readonly #codes: Uint32Array;
  readonly #examples: HeritageRecord[] = [];

  constructor(store: Blocks, { values, codes }: StoredTrait) {
    this.#values = new JsonColumn(store, values);
    this.#codes = new Uint32Array(readNumbers(store, codes));
  }

  /** Those of some rows that pass a test which looks only at this trait. */
  *rowsWhere(matches: Matcher, among: RowSet): Steps<RowSet> {
    const verdicts = yield* this.#mapExamples((example) => (matches(example) ? 1 : 0));
    return among.whereCode(this.#codes, Uint8Array.from(verdicts));
  }

  /** The facet as the records themselves state it. */
  *facet(field: TableFacet, dictionary = new FacetDictionary(field)): Steps<FacetColumn> {
    const lists = yield* this.#mapExamples((example) => dictionary.listOf(facetValues(example, field)));
    return { codes: this.#codes, lists, values: dictionary.values };
  }

  *sortKeys(key: SortKey): Steps<Float64Array> {
    const byCode = Float64Array.from(yield* this.#mapExamples((example) => sortKeyOf(example, key)));
    const codes = this.#codes;
    const keys = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++) keys[row] = byCode[codes[row] ?? 0] ?? NaN;
    return keys;
  }

  /** What `read` makes of each code's record, which has that value and nothing else. */
  *#mapExamples<T>(read: (example: HeritageRecord) => T): Steps<T[]> {
    const results: T[] = [];
    for (let code = 0; code < this.#values.count; code++) {
      if (code % EXAMPLES_PER_STEP === 0) yield;
      const example = this.#examples[code] ?? makeRecord({ uid: '', ...this.#values.required(code) });
      if (code < KEPT_EXAMPLES) this.#examples[code] = example;
      results.push(read(example));
    }
    return results;
  }
}
