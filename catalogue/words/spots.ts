// A spot is one number that says where in a record a word occurs. From its lowest bit up it holds the kind of text
// (three bits), two flags, and the word's position. That is enough to answer a search of any field, to find a
// phrase, and to count a term for ranking.
import type { TextField } from '../../core/query/query.ts';
import { RANKED } from '../../core/ranking/field-weights.ts';
import { words } from '../../core/text/words.ts';

export const KIND = {
  title: 0,
  type: 1,
  period: 2,
  place: 3,
  person: 4,
  account: 5,
  field: 6,
  original: 7,
} as const;
export const KIND_BITS = 0b111;

/** The word is in the part of the title that names its subject. */
export const IN_SUBJECT = 1 << 3;
/** The word is the first of a value, such as one of a record's types. */
export const STARTS_VALUE = 1 << 4;
export const POSITION_SHIFT = 5;

const setOf = (...kinds: number[]): number => kinds.reduce((set, kind) => set | (1 << kind), 0);

/** The kinds of text that `textsOf` gives for each field, as a bit for each kind. */
export const KINDS_IN: Readonly<Record<TextField | 'fields' | 'account' | 'original', number>> = {
  title: setOf(KIND.title),
  type: setOf(KIND.type),
  who: setOf(KIND.person),
  place: setOf(KIND.place),
  what: setOf(KIND.title, KIND.account, KIND.type),
  any: setOf(KIND.title, KIND.account, KIND.type, KIND.period, KIND.place, KIND.person),
  fields: setOf(KIND.field),
  account: setOf(KIND.account),
  original: setOf(KIND.original),
};

/** The ranking's field for each kind of text, by its number. */
export const RANKED_AS = Uint8Array.of(
  RANKED.title,
  RANKED.types,
  RANKED.names,
  RANKED.names,
  RANKED.names,
  RANKED.account,
);

/** A word in one of a record's `fields` is indexed after this, as "soilkind:clay". No word has a colon of its own. */
export function fieldPrefix(name: string): string {
  return `${words(name).join('')}:`;
}

/** The words of an original document are kept apart in the same way, so none is ranked or suggested. */
export const ORIGINAL_PREFIX = ':';

export function isFieldTerm(term: string): boolean {
  return term.includes(':');
}
