import { textsOf } from '../../core/query/matcher.ts';
import type { TextField, TextMatch } from '../../core/query/query.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { fold, words } from '../../core/text/words.ts';

/** A record's texts, split so that each kind of text search is a set of these. */
export const TEXT_COLUMNS = ['title', 'account', 'types', 'periods', 'places', 'people', 'fields'] as const;

const COLUMNS_OF: Record<TextField | 'fields', readonly (typeof TEXT_COLUMNS)[number][]> = {
  title: ['title'],
  type: ['types'],
  who: ['people'],
  place: ['places'],
  what: ['title', 'account', 'types'],
  any: ['title', 'account', 'types', 'periods', 'places', 'people'],
  fields: ['fields'],
};

/**
 * FTS5 is given what `words` gives, and its "ascii" tokenizer only splits that at the spaces. So it and the
 * matcher cannot disagree on what a word is.
 */
export const FTS_OPTIONS = "content='', columnsize=0, tokenize='ascii'";

/** A token that no search can contain, so that no phrase runs on from one value into the next. */
const BETWEEN_VALUES = ' § ';

/** In the order of `TEXT_COLUMNS`. */
export function indexedTexts(record: HeritageRecord): string[] {
  return [
    textsOf(record, 'title'),
    [record.summary, record.description].filter((text) => text !== undefined),
    textsOf(record, 'type'),
    record.periods,
    textsOf(record, 'place'),
    textsOf(record, 'who'),
    record.fields?.map(({ value }) => value) ?? [],
  ].map((values) => values.map(fold).join(BETWEEN_VALUES));
}

/** An FTS5 query; undefined for a text without words. A word is only letters and digits, so quoting it is safe. */
export function matchExpression(
  field: TextField | 'fields',
  match: TextMatch,
  text: string,
): string | undefined {
  const wanted = words(text);
  if (wanted.length === 0) return undefined;
  const joiner = { EXACT: ' ', ALL: '" AND "', ANY: '" OR "' }[match];
  return `{${COLUMNS_OF[field].join(' ')}}: ("${wanted.join(joiner)}")`;
}
