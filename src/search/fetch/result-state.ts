// The stored form of one provider's result. The last release's states must still be readable, so a new
// field is optional, and no field changes its meaning.
import type { Box } from '../../../core/geo/box.ts';
import { digest } from '../../../core/digest.ts';
import { needsEveryRecord, type CriterionPlan, type PlannedRequest } from '../plan/plan.ts';

export type ProviderStatus = 'PENDING' | 'OK' | 'SKIPPED' | 'FAILED' | 'TIMED_OUT';

export type SkipReason = 'OUTSIDE_COVERAGE' | 'CANNOT_SEARCH' | 'REGISTERED_ONLY';

/** How far one provider's search has got. Stored as JSON, and enough for any instance to carry on from. */
export interface ResultState {
  /** Grows with each change, so that the newer of two copies can be told. */
  readonly revision: number;
  readonly status: ProviderStatus;
  /** Why it was skipped or failed. */
  readonly reason?: string;
  /** Read it through `skipReasonOf`. */
  readonly skipReason?: SkipReason;
  readonly criteria: readonly CriterionPlan[];
  /** The APPROXIMATE criteria that something else stood in for, which `caveats` explains. */
  readonly replaced?: readonly string[];
  /** Only in states that version 0.1 stored: criteria, in words, that the records did not bear out. */
  readonly unconfirmed?: readonly string[];
  /** What makes the answer doubtful, in sentences for an end user. */
  readonly caveats?: readonly string[];
  readonly requests: readonly RequestProgress[];
  /** The records kept so far, in order. */
  readonly pages: readonly PageEntry[];
  readonly losses: Losses;
  readonly boxed?: BoxedRecords;
  /** Nothing more will be fetched. */
  readonly done: boolean;
  readonly fetchLimit: number;
  /** Fetching stopped because the cache could not hold any more of it. */
  readonly outgrewCache?: boolean;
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

/** How far one of the plan's requests has been paged. */
export interface RequestProgress extends PlannedRequest {
  /** The GUID by which the provider knows this request from page to page. */
  readonly token: string;
  /** How many of its matches have been read, whether or not they were kept. */
  readonly offset: number;
  readonly cursor?: string;
  /** The uid of the last record read, by which the next page shows whether the provider's list has shifted. */
  readonly lastUid?: string;
  readonly total?: number;
  /** The most that the provider hands over. */
  readonly limit?: number;
  readonly ended: boolean;
}

export interface PageEntry {
  /** A digest of the page's records and outlines. */
  readonly id: string;
  readonly count: number;
  /** How many of them have a position. */
  readonly located: number;
  /** What it takes in the store. */
  readonly bytes?: number;
  /** The length of its records as JSON. */
  readonly jsonBytes?: number;
  /** Whether any of its records has an outline. These are stored under a key of their own. */
  readonly hasOutlines?: boolean;
}

/** Counts of records that the provider sent and the result does not hold. */
export interface Losses {
  readonly unreadable: number;
  /** Sent more than once in answer to one request. */
  readonly repeated: number;
  /** Found by an area search, but without the position needed to tighten it. */
  readonly unplaced: number;
}

/** The records kept whose boxes stand in for broken outlines. The uid and the reason are those of the first. */
export interface BoxedRecords {
  readonly count: number;
  readonly uid: string;
  readonly reason: string;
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

/** How many records the result holds. */
export function fetchedOf({ pages }: ResultState): number {
  return sum(pages, ({ count }) => count);
}

export function locatedOf({ pages }: ResultState): number {
  return sum(pages, ({ located }) => located);
}

const contentKeys = new WeakMap<ResultState['pages'], string>();

/** A name for the content of its pages, or of those that hold its first `count` records. */
export function contentKey(state: ResultState, count = Infinity): string {
  const pages = count < fetchedOf(state) ? pagesHolding(state.pages, count) : state.pages;
  let key = contentKeys.get(pages);
  if (!key) {
    key = digest(pages.map(({ id }) => id).join());
    contentKeys.set(pages, key);
  }
  return key;
}

/** The fewest leading pages that hold `count` records between them. */
function pagesHolding(pages: readonly PageEntry[], count: number): PageEntry[] {
  const leading = [];
  let held = 0;
  for (const page of pages) {
    if (held >= count) break;
    leading.push(page);
    held += page.count;
  }
  return leading;
}

/** Records read from the provider, kept or not. This is what the fetch limit limits. */
export function scannedOf({ requests }: ResultState): number {
  return sum(requests, ({ offset }) => offset);
}

/** Whether the total is found by counting records, and not by asking the provider. */
export function isCountedHere({ requests }: ResultState): boolean {
  return needsEveryRecord(requests) || requests.some(({ total }) => total === undefined);
}

/** Why a provider was skipped. Version 0.1 stored only the message, so for its states the reason is read from that. */
export function skipReasonOf({ status, skipReason, reason = '' }: ResultState): SkipReason | undefined {
  if (status !== 'SKIPPED') return undefined;
  if (skipReason) return skipReason;
  if (reason.startsWith('This provider is for registered users only')) return 'REGISTERED_ONLY';
  return /that this provider covers\.$|^This provider covers /.test(reason)
    ? 'OUTSIDE_COVERAGE'
    : 'CANNOT_SEARCH';
}

export function hasFailed({ status }: ResultState): boolean {
  return status === 'FAILED' || status === 'TIMED_OUT';
}

export function sum<T>(items: readonly T[], valueOf: (item: T) => number): number {
  return items.reduce((total, item) => total + valueOf(item), 0);
}
