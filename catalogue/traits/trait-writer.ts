// A trait is a part of a record that takes few distinct values across a table, such as its types or its county.
// Each distinct value is stored once, as a record that has nothing else, and each row holds only its code.
import type { HeritageRecord, PlaceKind, PlaceName } from '../../core/record.ts';
import { compact } from '../../core/text/compact.ts';
import type { Blocks } from '../storage/blocks.ts';
import { JsonWriter, type StoredJson } from '../storage/json-column.ts';
import { NumberWriter, type StoredNumbers } from '../storage/number-column.ts';

export type TraitValue = Partial<HeritageRecord>;

interface Reader {
  /** A text that two records share only if they have the same value. It is empty for a record that has none. */
  keyOf(record: HeritageRecord): string;
  valueOf(record: HeritageRecord): TraitValue;
}

/** Localities are no trait, as they are nearly all distinct and only text searches look at them. */
const READERS = {
  COUNTY: placeReader('COUNTY'),
  DISTRICT: placeReader('DISTRICT'),
  PARISH: placeReader('PARISH'),
  entity: {
    keyOf: ({ entity }) => (entity === undefined ? '' : keyOfTexts([entity])),
    valueOf: ({ entity }) => ({ entity }),
  },
  types: { keyOf: ({ types }) => keyOfTexts(types), valueOf: ({ types }) => ({ types }) },
  periods: { keyOf: ({ periods }) => keyOfTexts(periods), valueOf: ({ periods }) => ({ periods }) },
  spans: {
    keyOf: ({ spans }) => spans.reduce((key, { from, to }) => `${key}${from} ${to};`, ''),
    valueOf: ({ spans }) => ({ spans }),
  },
  grade: { keyOf: ({ grade }) => grade ?? '', valueOf: ({ grade }) => ({ grade }) },
  listed: { keyOf: ({ listed }) => listed ?? '', valueOf: ({ listed }) => ({ listed }) },
  dates: { keyOf: ({ dates }) => (dates ? JSON.stringify(dates) : ''), valueOf: ({ dates }) => ({ dates }) },
} satisfies Record<string, Reader>;

export type Trait = keyof typeof READERS;

export interface StoredTrait {
  readonly name: string;
  readonly values: StoredJson;
  readonly codes: StoredNumbers;
}

/** The code of a row that lacks the trait. */
export const LACKING = 0;

/** A writer forgets its codes when it has this many, to bound its memory. A value may then have several codes. */
const REMEMBERED_CODES = 200_000;

export function traitWriters(store: Blocks): TraitWriter[] {
  return Object.entries(READERS).map(([name, reader]) => new TraitWriter(store, name, reader));
}

export class TraitWriter {
  readonly #name: string;
  readonly #reader: Reader;
  readonly #values: JsonWriter<TraitValue>;
  readonly #codes: NumberWriter;
  readonly #codeOf = new Map<string, number>();
  #lastCode = LACKING;

  constructor(store: Blocks, name: string, reader: Reader) {
    this.#name = name;
    this.#reader = reader;
    this.#values = new JsonWriter(store);
    this.#values.add({});
    this.#codes = new NumberWriter(store, Uint32Array);
  }

  add(record: HeritageRecord): void {
    const key = this.#reader.keyOf(record);
    this.#codes.add(key === '' ? LACKING : (this.#codeOf.get(key) ?? this.#newCode(key, record)));
  }

  finish(): StoredTrait {
    return { name: this.#name, values: this.#values.finish(), codes: this.#codes.finish() };
  }

  #newCode(key: string, record: HeritageRecord): number {
    if (this.#codeOf.size === REMEMBERED_CODES) this.#codeOf.clear();
    this.#lastCode++;
    this.#codeOf.set(compact(key), this.#lastCode);
    this.#values.add(this.#reader.valueOf(record));
    return this.#lastCode;
  }
}

function placeReader(level: PlaceKind): Reader {
  const placesOf = ({ places }: HeritageRecord): PlaceName[] => places.filter(({ kind }) => kind === level);
  return {
    keyOf({ places }) {
      const names: string[] = [];
      for (const { kind, name } of places) if (kind === level) names.push(name);
      return keyOfTexts(names);
    },
    valueOf: (record) => ({ places: placesOf(record) }),
  };
}

/** A lone text is its own key, which is far quicker than writing JSON, unless it could be taken for JSON. */
function keyOfTexts(texts: readonly string[]): string {
  if (texts.length === 0) return '';
  const first = texts[0];
  return texts.length === 1 && first && !first.startsWith('[') ? first : JSON.stringify(texts);
}
