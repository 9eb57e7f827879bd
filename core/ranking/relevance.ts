// BM25F (Robertson, Zaragoza and Taylor, 2004), with each field's usual length fixed and not measured,
// so that a record is read once however many more arrive.
import type { Query } from '../query/query.ts';
import type { HeritageRecord } from '../record.ts';
import { fold } from '../text/words.ts';

interface Field {
  readonly weight: number;
  readonly usualCharacters: number;
  textOf(record: HeritageRecord): string;
}

/** Where a title stops naming its subject: "Bowl barrow 300m west of Stonehenge" is not about Stonehenge. */
const AFTER_SUBJECT = /[,:;(]| (?:\d|(?:at|in|on|near|by|to|(?:north|south|east|west) of)\b)/i;

// The subject of the title is listed as well as the whole title, so a word in the subject counts twice.

const FIELDS: readonly Field[] = [
  { weight: 8, usualCharacters: 20, textOf: ({ title = '' }) => title.split(AFTER_SUBJECT, 1)[0] ?? '' },
  { weight: 8, usualCharacters: 40, textOf: ({ title = '' }) => title },
  { weight: 3, usualCharacters: 25, textOf: ({ types }) => types.join(' ') },
  {
    weight: 1.5,
    usualCharacters: 50,
    textOf: ({ periods, places, people }) =>
      [...periods, ...places.map(({ name }) => name), ...people].join(' '),
  },
  {
    weight: 1,
    usualCharacters: 300,
    textOf: ({ summary = '', description = '' }) => `${summary} ${description}`,
  },
];

/** BM25's k1 and b: how soon more occurrences stop counting, and how far a long field dilutes one. */
const SATURATION = 4;
const DILUTION = 0.6;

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
  const fields = FIELDS.map((field) => {
    const text = ` ${fold(field.textOf(record))} `;
    // A word counts for less in a field that is longer than usual.
    const lengthFactor = 1 - DILUTION + (DILUTION * text.length) / field.usualCharacters;
    return { text, weight: field.weight / lengthFactor };
  });
  return terms.map((term) => {
    const frequency = fields.reduce((sum, { text, weight }) => sum + weight * occurrences(text, term), 0);
    return frequency / (frequency + SATURATION);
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
