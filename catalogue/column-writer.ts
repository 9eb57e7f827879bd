// Turns records into a catalogue's columns. Each column is written as it fills, so few records' worth are held.
import type { HeritageRecord } from '../core/record.ts';
import type { Steps } from '../core/steps.ts';
import { labelOf } from '../core/table/array-table.ts';
import { linkingNumbers } from '../core/table/national-numbers.ts';
import { sortKeyOf } from '../core/table/sort-keys.ts';
import type { Layout, StoredLabel } from './layout.ts';
import { PositionWriter } from './positions/position-writer.ts';
import type { Blocks } from './storage/blocks.ts';
import { JsonWriter } from './storage/json-column.ts';
import { KeyWriter } from './storage/key-index.ts';
import { NumberWriter } from './storage/number-column.ts';
import { traitWriters, type TraitWriter } from './traits/trait-writer.ts';
import { WordWriter } from './words/word-writer.ts';

export class ColumnWriter {
  readonly #records: JsonWriter<HeritageRecord>;
  readonly #labels: JsonWriter<StoredLabel>;
  readonly #originals: JsonWriter<string>;
  readonly #titleKeys: NumberWriter;
  readonly #uids: KeyWriter;
  readonly #numbers: KeyWriter;
  readonly #traits: readonly TraitWriter[];
  readonly #words: WordWriter;
  readonly #positions: PositionWriter;
  #row = 0;

  constructor(store: Blocks) {
    this.#records = new JsonWriter(store);
    this.#labels = new JsonWriter(store);
    this.#originals = new JsonWriter(store);
    this.#titleKeys = new NumberWriter(store, Float64Array);
    this.#uids = new KeyWriter(store);
    this.#numbers = new KeyWriter(store);
    this.#traits = traitWriters(store);
    this.#words = new WordWriter(store);
    this.#positions = new PositionWriter(store);
  }

  /** @param json the record as JSON, if the caller has it. */
  add(record: HeritageRecord, json?: string): void {
    const { geometry, original } = record;
    const label = labelOf(record);
    if (geometry ?? original) this.#records.add({ ...record, geometry: undefined, original: undefined });
    else this.#records.addLine(json ?? JSON.stringify(record));
    this.#labels.add([label.uid, label.title, ...label.numbers]);
    this.#originals.add(original);
    this.#titleKeys.add(sortKeyOf(record, 'TITLE'));
    this.#uids.add(record.uid, this.#row);
    for (const number of linkingNumbers(label)) this.#numbers.add(number, this.#row);
    for (const trait of this.#traits) trait.add(record);
    this.#words.add(record);
    this.#positions.add(record);
    this.#row++;
  }

  *finish(): Steps<Layout> {
    return {
      records: this.#records.finish(),
      labels: this.#labels.finish(),
      originals: this.#originals.finish(),
      titleKeys: this.#titleKeys.finish(),
      traits: this.#traits.map((trait) => trait.finish()),
      words: this.#words.finish(),
      uids: yield* this.#uids.finish(),
      numbers: yield* this.#numbers.finish(),
      positions: yield* this.#positions.finish(),
    };
  }
}
