// A column as it is judged: by its name, in several forms, and by a sample of its values.
import { cellText, UNKNOWN } from './cell-text.ts';
import type { Row } from './column-mapping.ts';
import { keyWithoutEra, looseKeys, translatedKey } from './column-names.ts';
import { uncutKey } from './role-clues.ts';
import { eraOf, spelledOut, yearStyleOf } from './year-styles.ts';

export interface Column {
  readonly name: string;
  readonly key: string;
  /** What its name may mean without its prefixes. */
  readonly looseKeys: readonly string[];
  /** Its filled cells in the sample. */
  readonly values: readonly string[];
  /** A spread of those that say something, as a column of eastings may be mostly 0. */
  readonly judged: readonly string[];
}

/** Judging a column by more values than this would only be slower. */
const VALUES_JUDGED = 200;
const VALUES_PROBED = 12;
/** A longer name is a sentence, with too many ways to shorten it. */
const LONGEST_NAME = 80;

export function columnOf(name: string, sample: readonly Row[]): Column {
  const values = sample.map((row) => cellText(row[name])).filter((value) => value !== undefined);
  const known = values.filter((value) => !UNKNOWN.test(value));
  const telling = known.length > 0 ? known : values;
  const stride = Math.ceil(telling.length / VALUES_JUDGED);
  const hasEra = eraOf(name) !== undefined || /(?<![a-z])(AD|BCE?)\b/.test(name);
  return {
    name,
    key: hasEra ? keyWithoutEra(name) || 'date' : (translatedKey(name) ?? uncutKey(name)),
    looseKeys: name.length > LONGEST_NAME ? [] : looseKeys(name),
    values,
    judged: telling.filter((_, index) => index % stride === 0),
  };
}

/** The column with its era and its thousands written into each value, to be judged as years. */
export function asYears(column: Column): Column {
  const style = yearStyleOf(column.name, column.values);
  return style ? { ...column, judged: column.judged.map((value) => spelledOut(value, style)) } : column;
}

/** How much of a column passes a test, from 0 to 1. */
export function share({ judged }: Column, test: (value: string) => boolean): number {
  return judged.length === 0 ? 0 : judged.filter(test).length / judged.length;
}

/**
 * Whether at least a share of a column, of a half or more, passes a test. Most columns fail most tests, so a few
 * values from all through it are tried first.
 */
export function mostly(column: Column, least: number, test: (value: string) => boolean): boolean {
  const stride = Math.ceil(column.judged.length / VALUES_PROBED);
  return (
    column.judged.some((value, index) => index % stride === 0 && test(value)) && share(column, test) >= least
  );
}

/** How many of a column's values differ from each other, from 0 to 1. */
export function variety({ judged }: Column): number {
  return judged.length === 0 ? 0 : new Set(judged).size / judged.length;
}
