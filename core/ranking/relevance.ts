// BM25F (Robertson, Zaragoza and Taylor, 2004), with each field's usual length fixed and not measured,
// so that a record is read once however many more arrive.
import type { Query } from '../query/query.ts';
import type { HeritageRecord } from '../record.ts';
import { fold } from '../text/words.ts';
import { occurrenceWeight, strengthOf, subjectOf } from './field-weights.ts';

/** The text of each field, in the order of `RANKED`. */
const FIELD_TEXTS: readonly ((record: HeritageRecord) => string)[] = [
  ({ title = '' }) => subjectOf(title),
  ({ title = '' }) => title,
  ({ types }) => types.join(' '),
  ({ periods, places, people }) => [...periods, ...places.map(({ name }) => name), ...people].join(' '),
  ({ summary = '', description = '' }) => `${summary} ${description}`,
];

/** Every match is still listed; the words after these do not bear on its place. */
const MAX_TERMS = 32;

/** The words that a query looks for, and each of its texts as a phrase. What it excludes does not rank. */
export function rankingTerms(query: Query): string[] {
  const phrases = textsIn(query).map(fold).filter(Boolean);
  const terms = new Set([...phrases.flatMap((phrase) => phrase.split(' ')), ...phrases]);
  return [...terms].slice(0, MAX_TERMS);
}

function textsIn(query: Query): string[] {
  if (query.kind === 'and' || query.kind === 'or') return query.parts.flatMap(textsIn);
  if (query.kind === 'terms') return query.terms.map(({ label }) => label);
  return query.kind === 'text' ? [query.text] : [];
}

/** How strongly a record is about each term, from 0 towards 1. */
export function termStrengths(record: HeritageRecord, terms: readonly string[]): number[] {
  if (terms.length === 0) return [];
  const fields = FIELD_TEXTS.map((textOf, field) => {
    const folded = fold(textOf(record));
    return { text: ` ${folded} `, weight: occurrenceWeight(field, folded.length) };
  });
  return terms.map((term) => {
    const frequency = fields.reduce((sum, { text, weight }) => sum + weight * occurrences(text, term), 0);
    return strengthOf(frequency);
  });
}

function occurrences(text: string, term: string): number {
  const whole = ` ${term} `;
  let count = 0;
  for (let at = text.indexOf(whole); at >= 0; at = text.indexOf(whole, at + 1)) count++;
  return count;
}

/** Scores records by their `termStrengths`. A term that few of them have counts for more. */
export function scorer(all: readonly (readonly number[])[]): (strengths: readonly number[]) => number {
  const weights = (all[0] ?? []).map((_, term) => {
    const holders = all.reduce((count, strengths) => count + (strengths[term] ? 1 : 0), 0);
    return termWeight(holders, all.length);
  });
  return (strengths) => strengths.reduce((sum, strength, term) => sum + strength * (weights[term] ?? 0), 0);
}

/** What a term's strength is multiplied by, when it is in `holders` of all the matches. A score is the sum. */
export function termWeight(holders: number, matches: number): number {
  // A term that every match has must still count.
  return 1 + Math.log((matches + 1) / (holders + 1));
}
