import { words } from '../../../core/text/words.ts';
import { COMMONPLACE, FILLERS, LOCATORS, SPELLINGS } from './name-words.ts';

/** A title, taken apart for comparing. */
export interface Name {
  /** In order, each once, in one spelling, and without those that say nothing. */
  readonly words: readonly string[];
  /** The first of them, which say what the thing is: "barn" in "Barn 20m north of Manor Farm". */
  readonly subject: readonly string[];
  /** The sum of its words' weights. */
  readonly weight: number;
}

/** Enough to tell any two things apart; a title may run to a paragraph. */
const MAX_CHARACTERS = 400;

const COMPASS = /^(?:[nsew]|[ns][ew]|n?n[ew]|s?s[ew]|e[ns]e|w[ns]w)$/;
const DISTANCE = /(\d)(m|km|yds?|ft|metres|yards)\b/gi;
const POSSESSIVE = /['’]s\b/gi;
const UNITS = new Set(['m', 'km', 'yd', 'ft']);

export function readName(title: string): Name {
  const text = title.slice(0, MAX_CHARACTERS).replace(POSSESSIVE, '').replace(DISTANCE, '$1 $2');
  const kept: string[] = [];
  let subjectLength = Infinity;
  for (const clause of text.split(/[,:;(]/)) {
    const all = joinBearings(words(clause).map(usualSpelling));
    for (const [at, word] of all.entries()) {
      if (kept.length > 0 && startsWhereabouts(word, all[at + 1]))
        subjectLength = Math.min(subjectLength, kept.length);
      if (!FILLERS.has(word) && !LOCATORS.has(word) && !kept.includes(word)) kept.push(word);
    }
    // "12, High Street" has not named anything by its first comma.
    if (!kept.every(isNumber)) subjectLength = Math.min(subjectLength, kept.length);
  }
  return { words: kept, subject: kept.slice(0, subjectLength), weight: weightOf(kept) };
}

export function weightOf(some: readonly string[]): number {
  return some.reduce((sum, word) => sum + (COMMONPLACE.has(word) || isBearing(word) ? 0.4 : 1), 0);
}

export function isBearing(word: string): boolean {
  return word.length <= 3 && COMPASS.test(word);
}

/** Such as 12 or 12a. */
export function isNumber(word: string): boolean {
  return word.charAt(0) <= '9';
}

function usualSpelling(word: string): string {
  const singular =
    word.length > 2 && word.endsWith('s') && !/(ss|us|works)$/.test(word) ? word.slice(0, -1) : word;
  return SPELLINGS.get(singular) ?? singular;
}

/** Makes "south south west" one word, as SSW is. */
function joinBearings(all: readonly string[]): string[] {
  const joined: string[] = [];
  for (const word of all) {
    const last = joined.at(-1);
    if (last !== undefined && isBearing(word) && /^[nsew]{1,2}$/.test(last))
      joined[joined.length - 1] = last + word;
    else joined.push(word);
  }
  return joined;
}

function startsWhereabouts(word: string, next = ''): boolean {
  return LOCATORS.has(word) || (isNumber(word) && UNITS.has(next)) || (isBearing(word) && next === 'of');
}
