import type { Box } from '../../../core/geo/box.ts';
import {
  fetchedOf,
  hasFailed,
  isCountedHere,
  scannedOf,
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
  /** Every match is held, or the provider was skipped. */
  readonly whole: boolean;
  readonly bounds: Box | undefined;
  readonly message: string | undefined;
}

/** The largest Int in GraphQL. A provider's count beyond it would fail the whole search. */
export const MAX_TOTAL = 2 ** 31 - 1;

const outcomes = new WeakMap<ResultState, Outcome>();

export function outcomeOf(state: ResultState): Outcome {
  let outcome = outcomes.get(state);
  if (!outcome) outcomes.set(state, (outcome = assess(state)));
  return outcome;
}

function assess(state: ResultState): Outcome {
  const { requests, losses, status, done } = state;
  const fetched = fetchedOf(state);
  if (requests.length === 0) {
    const skipped = status === 'SKIPPED';
    return {
      total: undefined,
      exact: skipped,
      fetched,
      truncated: false,
      whole: skipped,
      bounds: undefined,
      message: state.reason,
    };
  }

  const stated = sum(requests, ({ total, offset }) => Math.max(total ?? 0, offset));
  const scanned = scannedOf(state);
  const allEnded = requests.every(({ ended }) => ended);
  const overLimit = stated > state.fetchLimit || (scanned >= state.fetchLimit && !allEnded);
  const capped = requests.find(isCapped);
  // What a provider counted and then, when it had no more to send, had not sent.
  const unsent = sum(requests, (each) =>
    each.ended && !isCapped(each) ? Math.max(0, (each.total ?? 0) - each.offset) : 0,
  );

  const countedHere = isCountedHere(state);
  const truncated = overLimit || capped !== undefined;
  const lost = unsent + losses.repeated + losses.unreadable + losses.unplaced;
  const whole = status === 'OK' && done && allEnded && !truncated && lost === 0;
  const approximate = state.criteria.filter(({ handling }) => handling === 'APPROXIMATE');

  const notes = [
    state.stale && `${state.reason ?? ''} This is its answer from ${ago(state.answeredAt)}.`,
    state.stale &&
      !allEnded &&
      scanned < state.fetchLimit &&
      `Only ${records(fetched)} had been fetched by then.`,
    hasFailed(state) && `${state.reason ?? ''} It had sent ${records(fetched)}.`,
    capped?.limit !== undefined &&
      `The provider hands over at most ${records(capped.limit)} for one search. Narrow the search to see the rest.`,
    overLimit &&
      `Only the first ${records(state.fetchLimit)} ${countedHere ? 'can be checked against the search' : 'can be fetched'}. Narrow the search to see the rest.`,
    unsent > 0 && `The provider counted ${records(stated)}, but stopped after ${records(scanned)}.`,
    losses.repeated > 0 &&
      `${records(losses.repeated)} that it sent more than once ${were(losses.repeated)} left out.`,
    losses.unreadable > 0 && `${records(losses.unreadable)} could not be read.`,
    losses.unplaced > 0 &&
      `${records(losses.unplaced)} near the area ${were(losses.unplaced)} left out for lack of a position.`,
    approximate.length > 0 &&
      'The provider did not apply all of this search exactly, so some records may not match it.',
  ];

  const total = countedHere ? fetched + stated - scanned : stated;
  const trusted = countedHere ? whole : unsent + losses.repeated === 0;
  return {
    total: Math.min(total, MAX_TOTAL),
    exact: status === 'OK' && approximate.length === 0 && trusted && total <= MAX_TOTAL,
    fetched,
    truncated,
    whole,
    bounds:
      countedHere || whole ? (state.bounds ?? state.statedBounds) : (state.statedBounds ?? state.bounds),
    message: notes.filter(Boolean).join(' ') || undefined,
  };
}

/** A doubt that leaves the result whole, and so is kept out of the notices on maps and exports. */
export function cautionOf({ unconfirmed }: ResultState): string | undefined {
  return (
    unconfirmed &&
    `The provider was asked to search by ${unconfirmed.join(' and ')}, but its records do not show whether it did.`
  );
}

function isCapped({ limit, total = Infinity, offset, ended }: RequestProgress): boolean {
  return limit !== undefined && total > limit && (total < Infinity || (ended && offset >= limit));
}

function records(count: number): string {
  return `${count.toLocaleString('en-GB')} ${count === 1 ? 'record' : 'records'}`;
}

function were(count: number): string {
  return count === 1 ? 'was' : 'were';
}

function ago(time = Date.now()): string {
  const minutes = Math.round((Date.now() - time) / 60_000);
  return minutes < 2 ? 'a moment ago' : `${minutes} minutes ago`;
}
