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
 * Each word of a text, with patterns of which one fits any value that holds it. "mon" must find "Môn", and
 * no way of ignoring accents works on every database, so a wildcard stands wherever one could be.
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

/** Neighbouring letters are seldom both accented, and "t_wer, to_er or tow_r" finds far less than "t___r". */
function withWildcards(word: string): string[] {
  const parts = word.split(ACCENTABLE);
  const choices = parts.map((part, index) => (index % 2 === 0 ? [part] : oneWildcardIn(part)));
  if (choices.reduce((count, { length }) => count * length, 1) <= MAX_PATTERNS) {
    return choices.reduce((starts, ends) => starts.flatMap((start) => ends.map((end) => start + end)));
  }
  const allWild = (run: string): string => run.replace(/[ao]e|./g, (each) => (each.length > 1 ? '_%' : '_'));
  return [parts.map((part, index) => (index % 2 === 0 ? part : allWild(part))).join('')];
}

function oneWildcardIn(run: string): string[] {
  const accented = Array.from(run, (_, at) => `${run.slice(0, at)}_${run.slice(at + 1)}`);
  return LIGATURE.test(run) ? [...accented, run.replace(LIGATURE, '_')] : accented;
}
