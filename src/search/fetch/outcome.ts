// Reads a result's stored state as a user needs it: the total, whether it can be trusted, and what is missing.
// Every total, map and export takes its claims from here.
import type { Box } from '../../../core/geo/box.ts';
import { counted } from '../../../core/text/counted.ts';
import {
  fetchedOf,
  hasFailed,
  isCountedHere,
  scannedOf,
  skipReasonOf,
  sum,
  type RequestProgress,
  type ResultState,
} from './result-state.ts';

/** What a result's state means to a user. */
export interface Outcome {
  readonly total: number | undefined;
  readonly exact: boolean;
  readonly fetched: number;
  readonly truncated: boolean;
  /** Every match is held, or the provider's coverage rules out any. */
  readonly whole: boolean;
  readonly bounds: Box | undefined;
  readonly message: string | undefined;
}

/** The largest Int in GraphQL. A provider's count beyond it would fail the whole search. */
export const MAX_TOTAL = 2 ** 31 - 1;

const outcomes = new WeakMap<ResultState, Outcome>();

export function outcomeOf(state: ResultState): Outcome {
  let outcome = outcomes.get(state);
  if (!outcome) {
    outcome = assess(state);
    outcomes.set(state, outcome);
  }
  return outcome;
}

/** The figures from which a result's total, and what is said of it, are worked out. */
interface Tally {
  /** What the provider counted, over all the requests. */
  readonly stated: number;
  /** What was read from it, and what was kept of that. */
  readonly scanned: number;
  readonly fetched: number;
  /** What it counted but had not sent by the time that it had no more to send. */
  readonly unsent: number;
  readonly allEnded: boolean;
  /** It has more matches than the gateway's fetch limit. */
  readonly overLimit: boolean;
  /** The most that it hands over, if it has more matches than that. */
  readonly cap: number | undefined;
  readonly approximate: boolean;
}

function assess(state: ResultState): Outcome {
  if (state.requests.length === 0) return outcomeWithoutAnswer(state);
  const { losses, status, done, bounds, statedBounds } = state;
  const caveats = caveatsOf(state);
  const tally = tallyOf(state);
  const { stated, scanned, fetched, unsent } = tally;

  const truncated = tally.overLimit || tally.cap !== undefined || state.outgrewCache === true;
  const lost = unsent + losses.repeated + losses.unreadable + losses.unplaced;
  const isInDoubt = tally.approximate || caveats.length > 0;
  const whole = status === 'OK' && done && tally.allEnded && !truncated && lost === 0 && !isInDoubt;

  // Where the gateway counts, each record that it has yet to read may match, so the total falls as it reads.
  // Where the provider counts, its figure is believed unless its own pages have contradicted it.
  const countedHere = isCountedHere(state);
  const total = countedHere ? fetched + stated - scanned : stated;
  const isCountSound = countedHere ? whole : unsent + losses.repeated === 0 && !isInDoubt;
  return {
    total: Math.min(total, MAX_TOTAL),
    exact: status === 'OK' && isCountSound && total <= MAX_TOTAL,
    fetched,
    truncated,
    whole,
    // The provider's own box covers the records that have not been fetched, but also those that are filtered out.
    bounds: countedHere || whole ? (bounds ?? statedBounds) : (statedBounds ?? bounds),
    message: messageFor(state, tally),
  };
}

/** For a provider that is still being asked, was skipped, or failed before it gave a count. */
function outcomeWithoutAnswer(state: ResultState): Outcome {
  // Only a provider that can hold no match leaves nothing in doubt by going unsearched.
  const isRuledOut = skipReasonOf(state) === 'OUTSIDE_COVERAGE';
  return {
    total: undefined,
    exact: isRuledOut,
    fetched: 0,
    truncated: false,
    whole: isRuledOut,
    bounds: undefined,
    message: state.reason,
  };
}

function tallyOf(state: ResultState): Tally {
  const { requests, fetchLimit } = state;
  const stated = sum(requests, ({ total = 0, offset }) => Math.max(total, offset));
  const scanned = scannedOf(state);
  const allEnded = requests.every(({ ended }) => ended);
  const ranDry = requests.filter((request) => request.ended && !isCapped(request));
  return {
    stated,
    scanned,
    fetched: fetchedOf(state),
    unsent: sum(ranDry, ({ total = 0, offset }) => Math.max(0, total - offset)),
    allEnded,
    overLimit: stated > fetchLimit || (scanned >= fetchLimit && !allEnded),
    cap: requests.find(isCapped)?.limit,
    approximate: state.criteria.some(({ handling }) => handling === 'APPROXIMATE'),
  };
}

/** One sentence for each thing that is missing from a result or doubtful in it. */
function messageFor(state: ResultState, tally: Tally): string | undefined {
  const { stale, reason = '', fetchLimit, losses } = state;
  const { stated, scanned, fetched, cap } = tally;
  const stoppedEarly = !tally.allEnded && scanned < fetchLimit;
  const isUnexplained = state.criteria.some(
    ({ criterion, handling }) => handling === 'APPROXIMATE' && !state.replaced?.includes(criterion),
  );
  const sentences = [
    stale && `${reason} This is its answer from ${ago(state.answeredAt)}.`,
    stale && stoppedEarly && `Only ${records(fetched)} had been fetched by then.`,
    hasFailed(state) && `${reason} It had sent ${records(fetched)}.`,
    cap !== undefined &&
      `The provider hands over at most ${records(cap)} for one search. Narrow the search to see the rest.`,
    tally.overLimit &&
      `Only the first ${records(fetchLimit)} ${isCountedHere(state) ? 'can be checked against the search' : 'can be fetched'}. Narrow the search to see the rest.`,
    state.outgrewCache &&
      `The gateway's cache is too small for this result, and holds only its first ${records(fetched)}. Narrow the search to see the rest.`,
    tally.unsent > 0 && `The provider counted ${records(stated)}, but stopped after ${records(scanned)}.`,
    losses.repeated > 0 &&
      `${records(losses.repeated)} that it sent more than once ${were(losses.repeated)} left out.`,
    losses.unreadable > 0 && `${records(losses.unreadable)} could not be read.`,
    losses.unplaced > 0 &&
      `${records(losses.unplaced)} near the area ${were(losses.unplaced)} left out for lack of a position.`,
    isUnexplained &&
      'The provider did not apply all of this search exactly, so some records may not match it.',
    ...caveatsOf(state),
  ];
  return sentences.filter(Boolean).join(' ') || undefined;
}

function caveatsOf({ caveats = [], unconfirmed }: ResultState): readonly string[] {
  if (!unconfirmed) return caveats;
  return [
    `The provider was asked to search by ${unconfirmed.join(' and ')}, but its records do not show whether it did.`,
  ];
}

/** Whether a request has more matches than the provider hands over. With no count, reaching the limit shows it. */
function isCapped({ limit, total, offset, ended }: RequestProgress): boolean {
  if (limit === undefined) return false;
  return total === undefined ? ended && offset >= limit : total > limit;
}

function records(count: number): string {
  return counted(count, 'record');
}

function were(count: number): string {
  return count === 1 ? 'was' : 'were';
}

function ago(time = Date.now()): string {
  const minutes = Math.round((Date.now() - time) / 60_000);
  return minutes < 2 ? 'a moment ago' : `${minutes} minutes ago`;
}
