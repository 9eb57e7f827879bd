// Makes the LIKE patterns with which conditions.ts finds a word, whether or not it is written with accents.
import { fold, words } from '../../../core/text/words.ts';

/** The letters that take accents in Welsh, Gaelic, Irish and French: vowels, and the c of "façade". */
const ACCENTABLE = /((?:[aeiouwy]|c(?=[aou]))+)/;
const LIGATURE = /[ao]e/;
const MAX_PATTERNS = 4;

export interface WordPatterns {
  readonly word: string;
  /** For LIKE. They hold only capitals, digits and wildcards, so nothing in them needs escaping. */
  readonly patterns: readonly string[];
}

/**
 * The patterns for each word of a text. Any value that holds the word matches at least one of them. "mon"
 * must find "Môn", and no way of ignoring accents works on every database, so a wildcard replaces each letter
 * that could have one.
 */
export function wordPatterns(text: string, accents: boolean): WordPatterns[] {
  const typed = text.normalize().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  return [...new Set(words(text))].map((word) => {
    const accented = typed.filter((spelling) => /[^ -~]/.test(spelling) && fold(spelling) === word);
    const spellings = [...(accents ? withWildcards(word) : [word]), ...accented];
    const patterns = spellings.map((spelling) => `%${spelling.replace(/[^\w%]/gu, '_').toUpperCase()}%`);
    return { word, patterns: [...new Set(patterns)] };
  });
}

/**
 * Neighbouring letters are seldom both accented, so each run of them gets one wildcard at a time: "t_wer",
 * "to_er" and "tow_r" match far less than "t___r". If that makes too many patterns, one pattern is used, with
 * a wildcard for every such letter.
 */
function withWildcards(word: string): string[] {
  // Splitting on a captured group puts the runs of accentable letters at the odd indexes.
  const parts = word.split(ACCENTABLE).map((letters, index) => ({ letters, isAccentable: index % 2 === 1 }));
  const choices = parts.map(({ letters, isAccentable }) =>
    isAccentable ? oneWildcardIn(letters) : [letters],
  );
  const combinations = choices.reduce((count, { length }) => count * length, 1);
  if (combinations <= MAX_PATTERNS) {
    return choices.reduce((starts, ends) => starts.flatMap((start) => ends.map((end) => start + end)));
  }
  return [
    parts.map(({ letters, isAccentable }) => (isAccentable ? allWildcards(letters) : letters)).join(''),
  ];
}

/** "ae" and "oe" may be stored as one letter or as two, so their wildcard has no fixed length. */
function allWildcards(run: string): string {
  return run.replace(/[ao]e|./g, (letters) => (letters.length > 1 ? '_%' : '_'));
}

function oneWildcardIn(run: string): string[] {
  const accented = Array.from(run, (_, at) => `${run.slice(0, at)}_${run.slice(at + 1)}`);
  return LIGATURE.test(run) ? [...accented, run.replace(LIGATURE, '_')] : accented;
}
