// Works out `termStrengths` from a term's postings and the stored lengths. The weights are applied only now, so
// they can be tuned without any index being rebuilt.
import { occurrenceWeight, RANKED, RANKED_FIELDS, strengthOf } from '../../core/ranking/field-weights.ts';
import type { Steps } from '../../core/steps.ts';
import type { WholeNumbers } from '../../core/table/facet-column.ts';
import { firstAtLeast, narrowed } from '../storage/number-column.ts';
import type { Postings } from './segment.ts';
import { IN_SUBJECT, KIND_BITS, RANKED_AS } from './spots.ts';

/** Most fields are shorter than this, and their weights are looked up. */
const TABLED_LENGTHS = 1024;
const WEIGHTS = Float64Array.from({ length: RANKED_FIELDS * TABLED_LENGTHS }, (_, at) =>
  occurrenceWeight(Math.floor(at / TABLED_LENGTHS), at % TABLED_LENGTHS),
);

/** For each field in the order of `RANKED`, its length in each row. */
export type Lengths = readonly WholeNumbers[];

const NONE: WholeNumbers = new Uint8Array();

/** Lengths are stored row by row. Each field is given an array of its own, as most need only a byte for a row. */
export function* lengthsByField(stored: Uint32Array): Steps<Lengths> {
  const lengths: WholeNumbers[] = [];
  for (let field = 0; field < RANKED_FIELDS; field++) {
    lengths.push(narrowed(lengthsOfField(stored, field)));
    yield;
  }
  return lengths;
}

function lengthsOfField(stored: Uint32Array, field: number): Uint32Array {
  const own = new Uint32Array(stored.length / RANKED_FIELDS);
  for (let row = 0; row < own.length; row++) own[row] = stored[row * RANKED_FIELDS + field] ?? 0;
  return own;
}

/**
 * Sets the strength beside each of `rows` that the postings mention. Both ascend, so they are walked together.
 * Every field is counted and weighed for every row, which is quicker than choosing the fields that have the term.
 */
export function fillStrengths(
  strengths: Float64Array,
  rows: Uint32Array,
  postings: Postings,
  [subjects = NONE, titles = NONE, types = NONE, names = NONE, accounts = NONE]: Lengths,
): void {
  let place = firstAtLeast(rows, postings[0] ?? 0);
  let at = 0;
  while (at < postings.length && place < rows.length) {
    // Count one row's occurrences in each field.
    const row = postings[at] ?? 0;
    let inSubject = 0;
    let inTitle = 0;
    let inTypes = 0;
    let inNames = 0;
    let inAccount = 0;
    do {
      const spot = postings[at + 1] ?? 0;
      const field = RANKED_AS[spot & KIND_BITS];
      inSubject += Number((spot & IN_SUBJECT) !== 0);
      inTitle += Number(field === RANKED.title);
      inTypes += Number(field === RANKED.types);
      inNames += Number(field === RANKED.names);
      inAccount += Number(field === RANKED.account);
      at += 2;
    } while (at < postings.length && postings[at] === row);

    while (place < rows.length && (rows[place] ?? 0) < row) place++;
    if (place === rows.length || rows[place] !== row) continue;
    // The fields are summed in the ranking's own order, so the answer is the same to the last bit.
    strengths[place] = strengthOf(
      inSubject * weightIn(RANKED.subject, subjects[row]) +
        inTitle * weightIn(RANKED.title, titles[row]) +
        inTypes * weightIn(RANKED.types, types[row]) +
        inNames * weightIn(RANKED.names, names[row]) +
        inAccount * weightIn(RANKED.account, accounts[row]),
    );
    place++;
  }
}

function weightIn(field: number, length = 0): number {
  if (length >= TABLED_LENGTHS) return occurrenceWeight(field, length);
  return WEIGHTS[field * TABLED_LENGTHS + length] ?? 0;
}
