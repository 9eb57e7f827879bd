import type { Matches } from '../catalogue/matches.ts';
import type { Aspect } from '../core/query/aspects.ts';
import type { Matcher } from '../core/query/matcher.ts';
import type { Query } from '../core/query/query.ts';
import type { HeritageRecord } from '../core/record.ts';
import type { UserLevel } from '../core/user-level.ts';
import type { Vocabulary } from '../core/vocabulary/vocabulary.ts';
import type { Coverage } from '../providers/provider.ts';

/**
 * A published table, as the protocol servers see it. What a user may not see has already been removed
 * or blurred, so a server can send whatever it is given. Its contents may be replaced between calls.
 */
export interface Dataset {
  readonly about: DatasetFacts;
  /** For expanding the terms and periods in a request. */
  readonly vocabulary: Vocabulary;
  /**
   * The records that `matcher(query)` accepts, in the table's order. Recent searches are cached.
   * `keep` narrows them further, for what a protocol can ask and a query cannot say.
   */
  search(query: Query, level: UserLevel, keep?: Matcher): Matches;
  /** The same, for a server: other requests are answered meanwhile, and it stops when `signal` aborts. */
  searchInSlices(query: Query, level: UserLevel, signal?: AbortSignal, keep?: Matcher): Promise<Matches>;
  /** With its `original`, if one has been kept. */
  record(uid: string, level: UserLevel): HeritageRecord | undefined;
  /** For a dataset whose parts are meant for different communities. Any other has its id as its one scope. */
  readonly scopes?: {
    namesFor(level: UserLevel): readonly string[];
    /** The dataset whose searches look only in the parts that have any of these. */
    only(scopes: readonly string[]): Dataset;
  };
}

export interface DatasetFacts {
  readonly id: string;
  readonly title: string;
  readonly description?: string;
  readonly rights?: string;
  /** An email address or a web address for corrections. */
  readonly contact?: string;
  readonly coverage: Coverage;
  /** What at least one record holds. */
  readonly carries: readonly Aspect[];
  /** Those of `carries` that only registered users are shown. */
  readonly restricted?: readonly Aspect[];
  /** The side in metres of the largest square that a position stands for, among the records that anyone may see. */
  readonly precision?: number;
  /** The same, among the records that registered users see. */
  readonly registeredPrecision?: number;
  /** The most records that one search hands over. */
  readonly recordLimit?: number;
  /** The precision in metres to which every position has been blurred, if they all have. */
  readonly accuracy?: number;
}
