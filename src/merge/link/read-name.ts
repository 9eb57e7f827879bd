// Takes a title apart into what the thing is and where it is, for compare-names.ts. The word lists are in
// name-words.ts.
import { words } from '../../../core/text/words.ts';
import { CLUSTERED, COMMONPLACE, FILLERS, JOINERS, LOCATORS, SPELLINGS } from './name-words.ts';

/** A title taken apart. Its words are in one spelling, and without those that say nothing. */
export interface Name {
  /** In order, each once. */
  readonly words: readonly string[];
  /** In "Barn and stable 20m north of Manor Farm": barn. */
  readonly head: readonly string[];
  /** Barn, stable. */
  readonly subject: readonly string[];
  /** 20, n, manor, farm. */
  readonly whereabouts: readonly string[];
  /** The words run together, but for numbers, so that Stoke Say is Stokesay. */
  readonly letters: string;
  /** In "No. 12, High Street": 12. */
  readonly houseNumber: string | undefined;
  /** It is about several of something that stands in groups: "Three barrows". */
  readonly isGroup: boolean;
  /** It says that it is one of several, which may all go by this name. */
  readonly isMember: boolean;
}

/** Enough to tell any two things apart; a title may run to a paragraph. */
const MAX_CHARACTERS = 400;

const COMPASS = /^(?:[nsew]|n?n[ew]|s?s[ew]|e[ns]e|w[ns]w)$/;
const DISTANCE =
  /(\d+(?:,\d{3})?(?:\.\d+)?) ?(k(?:m|ilometres?)|m(?:etres?|eters?)?|y(?:ards|ds?)|f(?:ee)?t)\b/gi;
const CENTURY = /\bC(\d\d)\b|\b(\d\d)(?:th|st)[ -]century/gi;
const MEMBER = /\b(?:one|two|three|four|five|forming part) of\b/i;
const OUT_OF = /\b(\d+) of \d+\b/g;
const HOUSE_NUMBER = /^(?:(?:nos?|numbers?)\.? ?)?(\d+[a-z]?)\b(?! (?:m|century)\b)/i;
const POSSESSIVE = /['’]s\b/gi;

export function readName(title: string): Name {
  // Write possessives, distances and centuries in one way.
  const text = title
    .slice(0, MAX_CHARACTERS)
    .replace(POSSESSIVE, '')
    .replace(OUT_OF, '$1')
    .replace(DISTANCE, plainDistance)
    .replace(CENTURY, '$1$2 century');
  const kept: string[] = [];
  // Keep the words that mean something, and note where the head and the subject end among them.
  let headEnd = Infinity;
  let subjectEnd = Infinity;
  for (const clause of text.split(/[,:;(\n]/)) {
    const all = joinBearings(words(clause).map(usualSpelling));
    for (const [at, word] of all.entries()) {
      if (kept.length > 0 && JOINERS.has(word)) headEnd = Math.min(headEnd, kept.length);
      if (kept.length > 0 && startsWhereabouts(word, all[at + 1]))
        subjectEnd = Math.min(subjectEnd, kept.length);
      if (isLabel(all, at) || (!FILLERS.has(word) && !LOCATORS.has(word))) kept.push(word);
    }
    // "12, High Street" has not named anything by its first comma.
    if (!kept.every(isNumber)) subjectEnd = Math.min(subjectEnd, kept.length);
  }
  const subject = kept.slice(0, subjectEnd);
  return {
    words: [...new Set(kept)],
    head: kept.slice(0, Math.min(headEnd, subjectEnd)),
    subject,
    whereabouts: kept.slice(subjectEnd),
    letters: kept.map((word) => (isNumber(word) ? `${word} ` : word)).join(''),
    houseNumber: HOUSE_NUMBER.exec(text)?.[1]?.toLowerCase(),
    isMember: MEMBER.test(text),
    isGroup: subject.some((word) => CLUSTERED.has(word) && text.toLowerCase().includes(`${word}s`)),
  };
}

/** Whether a word helps to say which of many things is meant, as a proper name or a number does. */
export function isDistinctive(word: string): boolean {
  return !COMMONPLACE.has(word) && !isBearing(word);
}

export function isBearing(word: string): boolean {
  return word.length <= 3 && COMPASS.test(word);
}

/** Such as 12 or 12a. */
export function isNumber(word: string): boolean {
  return word.charAt(0) <= '9';
}

/** Makes "1.3km" and "1,300 metres" alike. Yards and feet keep their figure: a name often gives metres as well. */
function plainDistance(_: string, figure: string, unit: string): string {
  return `${Math.round(Number(figure.replace(',', '')) * (/^k/i.test(unit) ? 1000 : 1))} m`;
}

function usualSpelling(word: string): string {
  const isPlural = word.length > 2 && word.endsWith('s') && !/(ss|us|works)$/.test(word);
  const singular = isPlural ? word.slice(0, -1) : word;
  return SPELLINGS.get(singular) ?? singular;
}

/** Makes "south south west" one word, as SSW is. */
function joinBearings(all: readonly string[]): string[] {
  const joined: string[] = [];
  for (const word of all) {
    const last = joined.at(-1) ?? '';
    if (isBearing(word) && /^[nsew]{1,2}$/.test(last)) joined[joined.length - 1] = last + word;
    else joined.push(word);
  }
  return joined;
}

/** The A of "Barrow A", which no article could be. */
function isLabel(clause: readonly string[], at: number): boolean {
  const before = clause[at - 1] ?? '';
  const word = clause[at];
  const after = clause[at + 1];
  return word === 'a' && COMMONPLACE.has(before) && (after === undefined || LOCATORS.has(after));
}

function startsWhereabouts(word: string, next = ''): boolean {
  return LOCATORS.has(word) || (isNumber(word) && next === 'm') || (isBearing(word) && next === 'of');
}
