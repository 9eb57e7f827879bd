// Notes where each word of each record occurs, and how long each of the texts that ranking reads is.
import { originalTexts } from '../../core/original.ts';
import { subjectOf } from '../../core/ranking/field-weights.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { fold } from '../../core/text/words.ts';
import type { Blocks } from '../storage/blocks.ts';
import { NumberWriter, type StoredNumbers } from '../storage/number-column.ts';
import { oncePerKey } from '../storage/once.ts';
import { SegmentWriter } from './segment.ts';
import { fieldPrefix, IN_SUBJECT, KIND, ORIGINAL_PREFIX, POSITION_SHIFT, STARTS_VALUE } from './spots.ts';

export interface StoredWords {
  /** The block ids of the first segment's buckets, then those of the second, and so on. */
  readonly buckets: StoredNumbers;
  /** For each row, how many characters each of the ranking's fields has once it is folded. */
  readonly lengths: StoredNumbers;
}

const BEYOND_ASCII = /[^\0-\x7f]/;
const ASCII_SIZE = 128;
const NOT_IN_WORD = 0;
/** What `fold` makes of each ASCII character. */
const FOLDED = Uint8Array.from(
  { length: ASCII_SIZE },
  (_, code) => fold(String.fromCharCode(code)).codePointAt(0) ?? NOT_IN_WORD,
);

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
    this.#characters = 0;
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
    for (const { name, value } of record.fields ?? [])
      this.#addWords(value, KIND.field, 0, this.#prefixOf(name));
    for (const text of originalTexts(record))
      this.#addWords(text, KIND.original, STARTS_VALUE, ORIGINAL_PREFIX);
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
    this.#addWords(subject, KIND.title | IN_SUBJECT, STARTS_VALUE);
    this.#lengths.add(this.#foldedLength());
    if (subject.length < title.length) this.#addWords(title.slice(subject.length), KIND.title, 0);
    this.#endRankedField();
  }

  #addValue(text: string, kind: number): void {
    this.#addWords(text, kind, STARTS_VALUE);
  }

  /** Adds what `words` would give. A text in ASCII is folded as it is read, and any other is folded first. */
  #addWords(given: string, marks: number, marksOfFirst: number, prefix = ''): void {
    const text = BEYOND_ASCII.test(given) ? fold(given) : given;
    const { terms } = this.#segment;
    let extra = marksOfFirst;
    let at = 0;
    while (at < text.length) {
      if (foldedAt(text, at) === NOT_IN_WORD) {
        at++;
        continue;
      }
      const start = at;
      for (let inPrefix = 0; inPrefix < prefix.length; inPrefix++) terms.spell(prefix.charCodeAt(inPrefix));
      for (; foldedAt(text, at) !== NOT_IN_WORD; at++) terms.spell(foldedAt(text, at));
      this.#segment.add(terms.endTerm(), this.#row, (this.#position << POSITION_SHIFT) | marks | extra);
      this.#position++;
      this.#characters += at - start + 1;
      extra = 0;
    }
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

function foldedAt(text: string, at: number): number {
  if (at >= text.length) return NOT_IN_WORD;
  const code = text.charCodeAt(at);
  return code < ASCII_SIZE ? (FOLDED[code] ?? NOT_IN_WORD) : code;
}
