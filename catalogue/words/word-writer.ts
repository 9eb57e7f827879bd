// Notes where each word of each record occurs, and how long each of the texts that ranking reads is.
import { subjectOf } from '../../core/ranking/field-weights.ts';
import type { Field, HeritageRecord } from '../../core/record.ts';
import { words } from '../../core/text/words.ts';
import type { Blocks } from '../storage/blocks.ts';
import { NumberWriter, type StoredNumbers } from '../storage/number-column.ts';
import { oncePerKey } from '../storage/once.ts';
import { SegmentWriter } from './segment.ts';
import { fieldPrefix, IN_SUBJECT, KIND, POSITION_SHIFT, STARTS_VALUE } from './spots.ts';

export interface StoredWords {
  /** The block ids of the first segment's buckets, then those of the second, and so on. */
  readonly buckets: StoredNumbers;
  /** For each row, how many characters each of the ranking's fields has once it is folded. */
  readonly lengths: StoredNumbers;
}

export class WordWriter {
  readonly #store: Blocks;
  readonly #buckets: NumberWriter;
  readonly #lengths: NumberWriter;
  readonly #segment = new SegmentWriter();
  readonly #prefixOf = oncePerKey(fieldPrefix);
  #row = 0;
  #position = 0;
  /** The length of the ranking's field so far, counting a space after each word. */
  #characters = 0;

  constructor(store: Blocks) {
    this.#store = store;
    this.#buckets = new NumberWriter(store, Uint32Array);
    this.#lengths = new NumberWriter(store, Uint32Array);
  }

  /** Texts are taken in the order of `RANKED`, and within each of its fields as the ranking joins them. */
  add(record: HeritageRecord): void {
    this.#position = 0;
    this.#addTitle(record.title ?? '');
    for (const type of record.types) this.#addValue(type, KIND.type);
    this.#endRankedField();
    for (const period of record.periods) this.#addValue(period, KIND.period);
    for (const { name } of record.places) this.#addValue(name, KIND.place);
    for (const person of record.people) this.#addValue(person, KIND.person);
    this.#endRankedField();
    if (record.summary) this.#addValue(record.summary, KIND.account);
    if (record.description) this.#addValue(record.description, KIND.account);
    this.#endRankedField();
    for (const field of record.fields ?? []) this.#addField(field);
    this.#row++;
    if (this.#segment.isFull) this.#writeSegment();
  }

  finish(): StoredWords {
    if (!this.#segment.isEmpty) this.#writeSegment();
    return { buckets: this.#buckets.finish(), lengths: this.#lengths.finish() };
  }

  /** The subject is the start of the title, and is measured as a field of its own. */
  #addTitle(title: string): void {
    const subject = subjectOf(title);
    this.#addWords(words(subject), KIND.title | IN_SUBJECT, STARTS_VALUE);
    this.#lengths.add(this.#foldedLength());
    if (subject.length < title.length) this.#addWords(words(title.slice(subject.length)), KIND.title, 0);
    this.#endRankedField();
  }

  #addValue(text: string, kind: number): void {
    this.#addWords(words(text), kind, STARTS_VALUE);
  }

  #addWords(found: readonly string[], marks: number, marksOfFirst: number): void {
    let extra = marksOfFirst;
    for (const word of found) {
      this.#segment.add(word, this.#row, (this.#position << POSITION_SHIFT) | marks | extra);
      this.#position++;
      this.#characters += word.length + 1;
      extra = 0;
    }
  }

  #addField({ name, value }: Field): void {
    const prefix = this.#prefixOf(name);
    for (const word of words(value)) this.#segment.add(prefix + word, this.#row, KIND.field);
  }

  /** A position is left unused, so that no phrase runs on into the next field. */
  #endRankedField(): void {
    this.#lengths.add(this.#foldedLength());
    this.#characters = 0;
    this.#position++;
  }

  #foldedLength(): number {
    return Math.max(0, this.#characters - 1);
  }

  #writeSegment(): void {
    for (const id of this.#segment.write(this.#store)) this.#buckets.add(id);
  }
}
