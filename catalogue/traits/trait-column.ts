// Reads one trait. Whatever is asked of it is worked out once for each distinct value, by the same code that works
// on whole records, and is then passed to the rows by their codes.
import { matcher, type Matcher } from '../../core/query/matcher.ts';
import type { AdminCriterion } from '../../core/query/query.ts';
import { makeRecord, type HeritageRecord } from '../../core/record.ts';
import type { Steps } from '../../core/steps.ts';
import { FacetDictionary, type FacetColumn, type WholeNumbers } from '../../core/table/facet-column.ts';
import { facetValues, type TableFacet } from '../../core/table/facet-values.ts';
import { sortKeyOf, type SortKey } from '../../core/table/sort-keys.ts';
import { unqualifiedKey } from '../../core/text/place-key.ts';
import type { Blocks } from '../storage/blocks.ts';
import { JsonColumn } from '../storage/json-column.ts';
import { narrowed, readNumbers } from '../storage/number-column.ts';
import { onceInSteps } from '../storage/once.ts';
import type { RowSet } from '../storage/row-set.ts';
import { LACKING, type StoredTrait, type TraitValue } from './trait-writer.ts';

/** Values after these are parsed again for each search, to bound the memory that a trait takes. */
const KEPT_EXAMPLES = 60_000;
const EXAMPLES_PER_STEP = 64;

export class TraitColumn {
  readonly #values: JsonColumn<TraitValue>;
  readonly #codes: WholeNumbers;
  readonly #examples: HeritageRecord[] = [];
  readonly #codesByPlace = onceInSteps(() => this.#listCodesByPlace());

  constructor(store: Blocks, { values, codes }: StoredTrait) {
    this.#values = new JsonColumn(store, values);
    this.#codes = narrowed(new Uint32Array(readNumbers(store, codes)));
  }

  /** Those of some rows that pass a test which looks only at this trait. */
  *rowsWhere(matches: Matcher, among: RowSet): Steps<RowSet> {
    const verdicts = yield* this.#mapExamples((example) => (matches(example) ? 1 : 0));
    return among.whereCode(this.#codes, Uint8Array.from(verdicts));
  }

  /** The same for a place's name. Names are many and slow to compare, so only those with the right key are tried. */
  *rowsNaming({ kind, level, name }: AdminCriterion, among: RowSet): Steps<RowSet> {
    const matches = matcher({ kind, level, name });
    const verdicts = new Uint8Array(this.#values.count);
    for (const code of (yield* this.#codesByPlace()).get(unqualifiedKey(name)) ?? []) {
      if (matches(this.#example(code))) verdicts[code] = 1;
      yield;
    }
    return among.whereCode(this.#codes, verdicts);
  }

  /** Those of some rows that have no value, such as those that name no county. */
  rowsLacking(among: RowSet): RowSet {
    const verdicts = new Uint8Array(this.#values.count);
    verdicts[LACKING] = 1;
    return among.whereCode(this.#codes, verdicts);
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

  *#listCodesByPlace(): Steps<Map<string, number[]>> {
    const codesByPlace = new Map<string, number[]>();
    yield* this.#mapExamples(({ places }, code) => {
      for (const { name } of places) {
        const key = unqualifiedKey(name);
        const codes = codesByPlace.get(key) ?? [];
        codes.push(code);
        codesByPlace.set(key, codes);
      }
    });
    return codesByPlace;
  }

  *#mapExamples<T>(read: (example: HeritageRecord, code: number) => T): Steps<T[]> {
    const results: T[] = [];
    for (let code = 0; code < this.#values.count; code++) {
      if (code % EXAMPLES_PER_STEP === 0) yield;
      results.push(read(this.#example(code), code));
    }
    return results;
  }

  /** A record that has a code's value and nothing else. */
  #example(code: number): HeritageRecord {
    const example = this.#examples[code] ?? makeRecord({ uid: '', ...this.#values.required(code) });
    if (code < KEPT_EXAMPLES) this.#examples[code] = example;
    return example;
  }
}
