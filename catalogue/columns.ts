// The stored columns of one user level, each of which comes off the disk when it is first needed.
import type { Label } from '../core/table/record-table.ts';
import { linkingNumbers } from '../core/table/national-numbers.ts';
import type { Layout, StoredLabel, StoredRecord } from './layout.ts';
import { Positions } from './positions/positions.ts';
import type { Blocks } from './storage/blocks.ts';
import { JsonColumn } from './storage/json-column.ts';
import { KeyIndex } from './storage/key-index.ts';
import { readNumbers } from './storage/number-column.ts';
import { once, oncePerKey } from './storage/once.ts';
import { TraitColumn } from './traits/trait-column.ts';
import type { Trait } from './traits/trait-writer.ts';
import { WordIndex } from './words/word-index.ts';

/** Linking and sorting by title read labels from all over a table, so many more are kept than of other columns. */
const LABEL_CACHE_BYTES = 80_000_000;

export class Columns {
  readonly records: JsonColumn<StoredRecord>;
  readonly originals: JsonColumn<string>;
  readonly words: WordIndex;
  readonly positions: Positions;
  readonly titleKeys: () => Float64Array;
  readonly trait: (name: Trait) => TraitColumn;
  readonly #labels: JsonColumn<StoredLabel>;
  readonly #uids: () => KeyIndex;
  readonly #numbers: () => KeyIndex;

  constructor(store: Blocks, layout: Layout) {
    this.records = new JsonColumn(store, layout.records);
    this.originals = new JsonColumn(store, layout.originals);
    this.words = new WordIndex(store, layout.words);
    this.positions = new Positions(store, layout.positions);
    this.titleKeys = once(() => new Float64Array(readNumbers(store, layout.titleKeys)));
    this.trait = oncePerKey((name) => {
      const stored = layout.traits.find((trait) => trait.name === name);
      if (!stored) throw new Error(`The index is damaged: it has no column for ${name}.`);
      return new TraitColumn(store, stored);
    });
    this.#labels = new JsonColumn(store, layout.labels, LABEL_CACHE_BYTES);
    this.#uids = once(() => new KeyIndex(store, layout.uids));
    this.#numbers = once(() => new KeyIndex(store, layout.numbers));
  }

  label(row: number): Label {
    const [uid, title, ...numbers] = this.#labels.required(row);
    return { uid, title, numbers };
  }

  rowsWithUid(uid: string): number[] {
    return this.#uids()
      .candidates(uid)
      .filter((row) => this.label(row).uid === uid);
  }

  rowsWithNumber(number: string): number[] {
    return this.#numbers()
      .candidates(number)
      .filter((row) => linkingNumbers(this.label(row)).includes(number));
  }
}
