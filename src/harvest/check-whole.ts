// A copy is whole or it is not used. These are the tests that it must pass.
import { counted, figures } from '../../core/text/counted.ts';
import { contentsFor, type CopySummary } from './copy.ts';
import { HarvestRefused } from './harvest-error.ts';

/** What a listing should have brought. */
export interface Expected {
  /** The provider's own count, where it gives one. */
  readonly total?: number;
  readonly unreadable: number;
  /** How many records of one search the provider hands over, where that is not all. */
  readonly reach?: number;
  readonly maxMissing: number;
}

/**
 * Compares the records that were found with the provider's own count. Gives what users must be told of any lack.
 * @throws HarvestRefused if more are missing than the operator allows.
 */
export function checkWhole(found: number, expected: Expected): string[] {
  const { total = found + expected.unreadable, maxMissing } = expected;
  const missing = total - found;
  if (missing <= 0) return [];
  if (missing <= maxMissing)
    return [`Its copy lacks ${counted(missing, 'record')} that could not be fetched.`];
  throw new HarvestRefused(
    `The provider has ${counted(total, 'record')}, but only ${figures(found)} could be fetched. ${likelyCause(expected)} ` +
      `To use a copy without the rest, set harvest.maxMissing to ${missing}.`,
  );
}

/**
 * What users must be told of the records that a provider of changes sent and that could not be read.
 * @throws HarvestRefused if there are no others.
 */
export function checkDamage(count: number, damaged: readonly string[]): string[] {
  if (damaged.length === 0) return [];
  if (count === 0) throw new HarvestRefused("None of the provider's records could be read.");
  return [`Its copy lacks ${counted(damaged.length, 'record')} that could not be read.`];
}

function likelyCause({ reach, unreadable }: Expected): string {
  if (reach !== undefined)
    return `It hands over ${figures(reach)} for one search, and searching by area cannot reach records that have no position or are crowded at one spot.`;
  return unreadable > 0 ? `${figures(unreadable)} could not be read.` : 'It sent some of them twice.';
}

/** @throws HarvestRefused if a new copy has lost more than a share of the last one's records, for users of any level. */
export function checkShrinkage(next: CopySummary, last: CopySummary, maxShrink: number): void {
  for (const level of [0, 1] as const) {
    const { count = 0, withdrawn = 0 } = contentsFor(next, level) ?? {};
    const before = contentsFor(last, level)?.count ?? 0;
    if (before - withdrawn - count <= before * maxShrink) continue;
    throw new HarvestRefused(
      `The provider has shrunk from ${counted(before, 'record')} to ${figures(count)}, which is more than harvest.maxShrink allows. ` +
        'If that is right, run `lychgate harvest --allow-shrink`.',
    );
  }
}
