import { textsOf } from '../core/query/matcher.ts';
import type { TextField, TextMatch } from '../core/query/query.ts';
import type { HeritageRecord } from '../core/record.ts';
import { fold } from '../core/text/words.ts';

/** A record's texts, split so that each kind of text search is a set of these. */
export const TEXT_COLUMNS = ['title', 'account', 'types', 'periods', 'places', 'people', 'fields'] as const;

type TextColumn = (typeof TEXT_COLUMNS)[number];

const COLUMNS_OF: Record<TextField | 'fields', readonly TextColumn[]> = {
  title: ['title'],
  type: ['types'],
  who: ['people'],
  place: ['places'],
  what: ['title', 'account', 'types'],
  any: ['title', 'account', 'types', 'periods', 'places', 'people'],
  fields: ['fields'],
};

/**
 * The "ascii" tokenizer splits and lower-cases ASCII just as `words` does, and leaves other characters alone.
 * Text that has others goes through `words` first, so FTS5 and the matcher cannot disagree on what a word is.
 */
export const FTS_OPTIONS = "content='', columnsize=0, tokenize='ascii'";

const ASCII = /^[ -~]*$/;

/** A token that no search can contain, so that no phrase runs on from one value into the next. */
const BETWEEN_VALUES = ' § ';

const VALUES_IN: Record<TextColumn, (record: HeritageRecord) => readonly string[]> = {
  title: (record) => textsOf(record, 'title'),
  account: ({ summary, description }) => [summary, description].filter((text) => text !== undefined),
  types: (record) => textsOf(record, 'type'),
  periods: ({ periods }) => periods,
  places: (record) => textsOf(record, 'place'),
  people: (record) => textsOf(record, 'who'),
  fields: ({ fields = [] }) => fields.map(({ value }) => value),
};

export function indexedText(record: HeritageRecord, column: TextColumn): string {
  const values = VALUES_IN[column](record);
  if (values.length === 0) return '';
  return values.map((value) => (ASCII.test(value) ? value : fold(value))).join(BETWEEN_VALUES);
}

/** An FTS5 query for one or more of the words that `words` gives. They are only letters and digits, so quoting is safe. */
export function matchExpression(
  field: TextField | 'fields',
  match: TextMatch,
  wanted: readonly string[],
): string {
  const joiner = { EXACT: ' ', ALL: '" AND "', ANY: '" OR "' }[match];
  return `{${COLUMNS_OF[field].join(' ')}}: ("${wanted.join(joiner)}")`;
}
