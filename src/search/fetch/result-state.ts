import type { Box } from '../../../core/geo/box.ts';
import { digest } from '../../../core/digest.ts';
import { needsEveryRecord, type CriterionPlan, type PlannedRequest } from '../plan/plan.ts';

export type ProviderStatus = 'PENDING' | 'OK' | 'SKIPPED' | 'FAILED' | 'TIMED_OUT';

/** How far one provider's search has got. Stored as JSON, and enough for any instance to carry on from. */
export interface ResultState {
  /** Grows with each change, so that the newer of two copies can be told. */
  readonly revision: number;
  readonly status: ProviderStatus;
  /** Why it was skipped or failed. */
  readonly reason?: string;
  readonly criteria: readonly CriterionPlan[];
  /** What the provider is trusted to have searched by, though its records show no sign of it. In words. */
  readonly unconfirmed?: readonly string[];
  readonly requests: readonly RequestProgress[];
  /** The records kept so far, in order. */
  readonly pages: readonly PageEntry[];
  readonly losses: Losses;
  /** Nothing more will be fetched. */
  readonly done: boolean;
  readonly fetchLimit: number;
  /** Whether its first page was asked for in bulk. Fetched again in the same way, pages keep their names. */
  readonly inBulk?: boolean;
  readonly answeredAt?: number;
  /** Time to the count, and time spent on all calls. */
  readonly elapsedMs?: number;
  readonly spentMs: number;
  /** Around the records kept, and around all matches as the provider states it. */
  readonly bounds?: Box;
  readonly statedBounds?: Box;
  /** An earlier answer, standing in because the provider has just failed. */
  readonly stale?: boolean;
}

export interface RequestProgress extends PlannedRequest {
  readonly token: string;
  readonly offset: number;
  readonly cursor?: string;
  readonly total?: number;
  /** The most that the provider hands over. */
  readonly limit?: number;
  readonly ended: boolean;
}

export interface PageEntry {
  /** A digest of the page's records. */
  readonly id: string;
  readonly count: number;
  readonly located: number;
}

export interface Losses {
  readonly unreadable: number;
  /** Sent more than once in answer to one request. */
  readonly repeated: number;
  /** Found by an area search, but without the position needed to tighten it. */
  readonly unplaced: number;
}

export function pendingState(fetchLimit: number): ResultState {
  return {
    revision: 0,
    status: 'PENDING',
    criteria: [],
    requests: [],
    pages: [],
    losses: { unreadable: 0, repeated: 0, unplaced: 0 },
    done: false,
    fetchLimit,
    spentMs: 0,
  };
}

export function fetchedOf({ pages }: ResultState): number {
  return sum(pages, ({ count }) => count);
}

export function locatedOf({ pages }: ResultState): number {
  return sum(pages, ({ located }) => located);
}

const contentKeys = new WeakMap<ResultState['pages'], string>();

/** A name for the content of its pages, or of those that hold its first `count` records. */
export function contentKey(state: ResultState, count = Infinity): string {
  const { pages } = state;
  if (count < fetchedOf(state)) {
    let end = 0;
    return contentKey({ ...state, pages: pages.filter((page) => (end += page.count) - page.count < count) });
  }
  let key = contentKeys.get(pages);
  if (!key) contentKeys.set(pages, (key = digest(pages.map(({ id }) => id).join())));
  return key;
}

/** Records read from the provider, kept or not. This is what the fetch limit limits. */
export function scannedOf({ requests }: ResultState): number {
  return sum(requests, ({ offset }) => offset);
}

/** Whether the total is found by counting records, and not by asking the provider. */
export function isCountedHere({ requests }: ResultState): boolean {
  return needsEveryRecord(requests) || requests.some(({ total }) => total === undefined);
}

export function hasFailed({ status }: ResultState): boolean {
  return status === 'FAILED' || status === 'TIMED_OUT';
}

export function sum<T>(items: readonly T[], valueOf: (item: T) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0);
}
