// One user's search across its providers: how far it has got, and ways to wait for it to get further.
import type { Query } from '../../core/query/query.ts';
import type { Visitor } from '../../providers/provider.ts';
import { CopySet } from './copy/copy-set.ts';
import type { Found } from './copy/search-copy.ts';
import { outcomeOf, type Outcome } from './fetch/outcome.ts';
import type { ResultSet } from './fetch/result-set.ts';
import { fetchedOf, isCountedHere, type ResultState } from './fetch/result-state.ts';
import type { Source } from './call/source.ts';
import type { Question } from './plan/question.ts';

const STAGES = ['STARTED', 'FIRST_RESULTS', 'ANSWERED', 'FETCHED'] as const;
export type Stage = (typeof STAGES)[number];

/** What a search's id names: a query, and the result set for each of its providers. Stored as JSON, and never changed. */
export interface Session {
  readonly id: string;
  readonly query: Query;
  readonly order?: Question['order'];
  readonly level: Visitor['level'];
  /** The registered user who made it. */
  readonly passportUid?: string;
  readonly expiresAt: number;
  readonly results: readonly SessionResult[];
}

export interface SessionResult {
  readonly provider: string;
  readonly set: string;
  readonly cached: boolean;
  /** The provider's `accessKey` when the search was made. */
  readonly access?: string;
  /** The version of the provider's copy that answers, whatever has been harvested since. Absent for a live answer. */
  readonly copy?: string;
}

/** One provider's part of a search. */
export interface Member {
  readonly set: ResultSet | CopySet;
  /** The provider had already answered the same question when this search began. */
  readonly cached: boolean;
  /** The provider's place in the configuration, which gives it the same colour on every map. */
  readonly position: number;
}

/** One provider's part of a search at one moment. */
export interface Result extends Member, Outcome {
  readonly source: Source;
  readonly state: ResultState;
  readonly visitor: Visitor;
}

/** A search at one moment, so that all the figures in one reply agree. */
export interface Snapshot {
  readonly search: Search;
  readonly stage: Stage;
  readonly results: readonly Result[];
}

/** The rows that a copy matched. Undefined for a live provider, and for a copy that gave no answer. */
export function foundIn({ set, state }: Result): Found | undefined {
  return set instanceof CopySet && state.status === 'OK' ? set.found : undefined;
}

/** When the copy that answers was harvested. Undefined for a live provider. */
export function harvestedAtOf({ set }: Member): string | undefined {
  return set instanceof CopySet ? set.copy.harvestedAt : undefined;
}

/** A session with its live result sets. */
export class Search {
  readonly session: Session;
  readonly members: readonly Member[];
  /** Who providers are told is asking. Result sets are shared, so that is not always whoever began them. */
  readonly visitor: Visitor;

  constructor(session: Session, members: readonly Member[], visitor: Visitor) {
    this.visitor = visitor;
    this.session = session;
    this.members = members;
  }

  get stage(): Stage {
    const states = this.members.map(({ set }) => set.state);
    if (states.every(({ done }) => done)) return 'FETCHED';
    if (states.every(({ status }) => status !== 'PENDING')) return 'ANSWERED';
    return states.some((state) => fetchedOf(state) > 0) ? 'FIRST_RESULTS' : 'STARTED';
  }

  /** Whether every total that the gateway has to count for itself has been counted. */
  get counted(): boolean {
    return this.members.every(({ set }) => set.state.done || !isCountedHere(set.state));
  }

  hasReached(stage: Stage): boolean {
    return STAGES.indexOf(this.stage) >= STAGES.indexOf(stage);
  }

  snapshot(): Snapshot {
    const results = this.members.map((member) => {
      const { source, state } = member.set;
      return { source, state, visitor: this.visitor, ...member, ...outcomeOf(state) };
    });
    return { search: this, stage: this.stage, results };
  }

  /**
   * Has each provider fetch at least so many records, in the background. With 0 it gives just its count.
   * Call what this returns if the client goes away unanswered, and fetching stops unless someone else wants it.
   */
  want(count: number | ((source: Source) => number)): () => void {
    const withdrawals = this.members.map(({ set }) =>
      set.want(typeof count === 'number' ? count : count(set.source), this.visitor),
    );
    return () => withdrawals.forEach((withdraw) => withdraw());
  }

  /** Resolves once a condition on the results holds, or the time is up, or the signal aborts. */
  async waitFor(condition: () => boolean, ms = Infinity, signal?: AbortSignal): Promise<void> {
    if (condition() || ms <= 0 || signal?.aborted) return;
    await new Promise<void>((resolve) => {
      const finish = (): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', finish);
        for (const { set } of this.members) set.off('change', check);
        resolve();
      };
      const check = (): void => {
        if (condition()) finish();
      };
      const timer = ms < Infinity ? setTimeout(finish, ms) : undefined;
      signal?.addEventListener('abort', finish);
      for (const { set } of this.members) set.on('change', check);
    });
  }

  /** Resolves once any result differs from a snapshot's. */
  changedSince({ results }: Snapshot, ms?: number, signal?: AbortSignal): Promise<void> {
    return this.waitFor(() => results.some(({ set, state }) => set.state !== state), ms, signal);
  }

  /** Fetches every provider's records, up to its limit. */
  async fetchAll(signal?: AbortSignal): Promise<Snapshot> {
    const withdraw = this.want(Infinity);
    await this.waitFor(() => this.hasReached('FETCHED'), Infinity, signal);
    if (signal?.aborted) withdraw();
    return this.snapshot();
  }
}
