// A trait is a part of a record that takes few distinct values across a table, such as its types or its county.
// Each distinct value is stored once, as a record that has nothing else, and each row holds only its code.
import type { HeritageRecord, PlaceKind } from '../../core/record.ts';
import type { Blocks } from '../storage/blocks.ts';
import { JsonWriter, type StoredJson } from '../storage/json-column.ts';
import { NumberWriter, type StoredNumbers } from '../storage/number-column.ts';

export type TraitValue = Partial<HeritageRecord>;

/** Localities are no trait, as they are nearly all distinct and only text searches look at them. */
const PLACE_TRAITS = ['COUNTY', 'DISTRICT', 'PARISH'] as const satisfies readonly PlaceKind[];
const OTHER_TRAITS = ['entity', 'types', 'periods', 'spans', 'grade', 'listed', 'dates'] as const;

export type Trait = (typeof PLACE_TRAITS)[number] | (typeof OTHER_TRAITS)[number];

export interface StoredTrait {
  readonly name: Trait;
  readonly values: StoredJson;
  readonly codes: StoredNumbers;
}

/** The code of a row that lacks the trait. */
const LACKING = 0;

/** A writer forgets its codes when it has this many, to bound its memory. A value may then have several codes. */
const REMEMBERED_CODES = 200_000;

export function traitWriters(store: Blocks): TraitWriter[] {
  return [...PLACE_TRAITS, ...OTHER_TRAITS].map((name) => new TraitWriter(store, name));
}

export class TraitWriter {
  readonly #name: Trait;
  readonly #key: keyof HeritageRecord;
  readonly #values: JsonWriter<TraitValue>;
  readonly #codes: NumberWriter;
  readonly #codeOf = new Map<string, number>();
  #lastCode = LACKING;

  constructor(store: Blocks, name: Trait) {
    this.#name = name;
    this.#key = OTHER_TRAITS.find((other) => other === name) ?? 'places';
    this.#values = new JsonWriter(store);
    this.#values.add({});
    this.#codes = new NumberWriter(store, Uint32Array);
  }

  add(record: HeritageRecord): void {
    const key = this.#key;
    const value = key === 'places' ? record.places.filter(({ kind }) => kind === this.#name) : record[key];
    const isLacking = value === undefined || (Array.isArray(value) && value.length === 0);
    this.#codes.add(isLacking ? LACKING : this.#codeFor(value));
  }

  finish(): StoredTrait {
    return { name: this.#name, values: this.#values.finish(), codes: this.#codes.finish() };
  }

  #codeFor(value: unknown): number {
    const text = JSON.stringify(value);
    const known = this.#codeOf.get(text);
    if (known !== undefined) return known;
    if (this.#codeOf.size === REMEMBERED_CODES) this.#codeOf.clear();
    this.#lastCode++;
    this.#codeOf.set(text, this.#lastCode);
    this.#values.add({ [this.#key]: value });
    return this.#lastCode;
  }
}
