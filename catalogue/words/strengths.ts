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

/** For each ranked field, its length in each row. */
export type Lengths = readonly WholeNumbers[];

/** Lengths are stored row by row. A term is usually in only one or two fields, so each is given its own array. */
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

/** Sets the strength beside each of `rows` that the postings mention. Both ascend, so they are walked together. */
export function fillStrengths(
  strengths: Float64Array,
  rows: Uint32Array,
  postings: Postings,
  lengths: Lengths,
): void {
  let place = firstAtLeast(rows, postings[0] ?? 0);
  let start = 0;
  while (start < postings.length && place < rows.length) {
    const row = postings[start] ?? 0;
    let end = start + 2;
    while (end < postings.length && postings[end] === row) end += 2;
    while (place < rows.length && (rows[place] ?? 0) < row) place++;
    if (place < rows.length && rows[place] === row) {
      const frequency =
        end === start + 2
          ? frequencyOfOne(postings[start + 1] ?? 0, lengths, row)
          : frequencyOf(postings, start, end, lengths, row);
      strengths[place] = strengthOf(frequency);
      place++;
    }
    start = end;
  }
}

/** Most rows have a term only once, and then there is nothing to count. */
function frequencyOfOne(spot: number, lengths: Lengths, row: number): number {
  const weight = weightIn(RANKED_AS[spot & KIND_BITS] ?? 0, lengths, row);
  return spot & IN_SUBJECT ? weightIn(RANKED.subject, lengths, row) + weight : weight;
}

/** One row's occurrences come field by field, so they are summed in the ranking's own order, to the same last bit. */
function frequencyOf(postings: Postings, start: number, end: number, lengths: Lengths, row: number): number {
  let inSubject = 0;
  for (let at = start; at < end && (postings[at + 1] ?? 0) & IN_SUBJECT; at += 2) inSubject++;
  let frequency = inSubject > 0 ? inSubject * weightIn(RANKED.subject, lengths, row) : 0;
  let count = 0;
  for (let at = start; at < end; at += 2) {
    const field = fieldAt(postings, at);
    count++;
    if (at + 2 < end && fieldAt(postings, at + 2) === field) continue;
    frequency += count * weightIn(field, lengths, row);
    count = 0;
  }
  return frequency;
}

function fieldAt(postings: Postings, at: number): number {
  return RANKED_AS[(postings[at + 1] ?? 0) & KIND_BITS] ?? 0;
}

function weightIn(field: number, lengths: Lengths, row: number): number {
  const length = lengths[field]?.[row] ?? 0;
  if (length >= TABLED_LENGTHS) return occurrenceWeight(field, length);
  return WEIGHTS[field * TABLED_LENGTHS + length] ?? 0;
}
