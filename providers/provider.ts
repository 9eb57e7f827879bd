// The contract between the gateway and an adapter. Every protocol implements `Provider`, and describes what
// it can search with `Capabilities`.
import type { Box } from '../core/geo/box.ts';
import type { Aspect } from '../core/query/aspects.ts';
import type { CriterionName } from '../core/query/criterion-name.ts';
import type { Criterion, Query } from '../core/query/query.ts';
import type { HeritageRecord, Image } from '../core/record.ts';
import type { YearSpan } from '../core/time/years.ts';
import type { UserLevel } from '../core/user-level.ts';
import type { PlaceLevel } from './lost-places.ts';

/**
 * One catalogue, with its wire format hidden. An adapter translates; it does not plan, cache results,
 * retry or keep time. Every call stops and closes its socket when its signal aborts, and fails with a
 * `ProviderError`.
 */
export interface Provider {
  /** What is known without asking the provider. */
  readonly profile: Profile;
  /** What it can be asked. Called before the first search, and again from time to time. */
  describe(signal: AbortSignal): Promise<Capabilities>;
  /** One page of matches. Any page may be the first that this process is asked for. */
  search(request: PageRequest, signal: AbortSignal): Promise<Page>;
  /** Full records in the order of `uids`: null where there is no such record, an error where one failed alone. */
  details(request: DetailRequest, signal: AbortSignal): Promise<(RecordDetail | null | Error)[]>;
  /** How many uids one call of `details` takes. By default one. */
  readonly detailBatch?: number;
  /** The provider's own rendering of its matches or of one record, as sanitised HTML. */
  renderPage?(request: PageRequest, view: ResultView, signal: AbortSignal): Promise<string | undefined>;
  renderRecord?(detail: RecordDetail, signal: AbortSignal): Promise<string | undefined>;
  /** Where to send a correction to one record. */
  feedbackUrl?(uid: string): string | undefined;
  /** The provider's own picture of a search's matches, for one that sends no positions. */
  drawMap?(request: MapRequest, signal: AbortSignal): Promise<Uint8Array>;
  /**
   * One page of what has changed, for a protocol that reports changes. A harvest then calls this and not `search`,
   * and lays the changes over the last copy.
   */
  changes?(request: ChangeRequest, signal: AbortSignal): Promise<ChangePage>;
  /** It cannot be searched live, so only its copy ever answers. Its settings use `alwaysHarvested`. */
  readonly needsCopy?: boolean;
  /** It shows registered and anonymous users the same records, so a harvest need list them only once. */
  readonly treatsUsersAlike?: boolean;
  close?(): Promise<void>;
}

export const PROVIDER_GROUPS = [
  'STATUTORY',
  'LOCAL_RECORDS',
  'NATIONAL_ARCHAEOLOGY',
  'NATIONAL_IMAGES',
] as const;

/** How a provider presents itself. All of it is public. */
export interface Profile {
  readonly title?: string;
  readonly description?: string;
  readonly longDescription?: string;
  readonly group?: (typeof PROVIDER_GROUPS)[number];
  readonly country?: string;
  /** The body that runs it. */
  readonly publisher?: string;
  readonly licence?: { readonly name: string; readonly url?: string };
  readonly logo?: Image;
  /** The logo of the body that runs it. */
  readonly publisherLogo?: Image;
  /** Its website, never its service address. */
  readonly url?: string;
  readonly stylesheetUrl?: string;
  readonly rights?: string;
  readonly fees?: string;
  readonly constraints?: string;
  readonly contacts?: readonly Contact[];
  readonly coverage?: Coverage;
  /** How many records it likes shown in an overview, and on a page of its own. */
  readonly pageSizes?: Readonly<Partial<Record<ResultView, number>>>;
  /** The formats in which `details` can give a record's source. */
  readonly formats?: readonly string[];
  readonly lists?: readonly { readonly name: string; readonly values: readonly string[] }[];
}

export interface Contact {
  readonly name?: string;
  readonly organisation?: string;
  readonly email?: string;
  readonly phone?: string;
  readonly address?: string;
}

/** A search that lies wholly outside any of these is not sent. */
export interface Coverage {
  readonly counties?: readonly string[];
  readonly bounds?: Box;
  readonly years?: YearSpan;
}

export interface Capabilities {
  /** What the provider says of itself, laid over the adapter's `profile`. */
  readonly profile?: Profile;
  /** How the provider now differs from what its settings expect, each a sentence for the operator. */
  readonly drift?: readonly string[];
  /** The levels of place that have lost one of their fields by such a change, and keep another. */
  readonly lostPlaces?: readonly PlaceLevel[];
  /** The criteria for which `offer` may have an answer. */
  readonly criteria: readonly CriterionName[];
  /** How to put one criterion to the provider; undefined when it has no way. */
  offer(criterion: Criterion): Offer | undefined;
  /**
   * Whether one request can carry this tree, which is made only of what `offer` returned. The planner
   * splits an OR or a list of terms that is refused into several requests, and filters for the rest.
   * Accept `EVERYTHING` only if the provider can list all its records.
   */
  accepts(query: Query): boolean;
  /** What the records in a page can hold. The gateway filters on nothing else. */
  readonly carries: readonly Aspect[];
  /** `carries` is exactly what the provider holds, so need not be confirmed from the records that arrive. */
  readonly carriesIsCertain?: boolean;
  /**
   * Exactly what the provider's own data holds, where it says. This can be more than its pages carry. It is
   * never sent a criterion that looks at anything else. When this is absent, the gateway learns from its records.
   */
  readonly holds?: readonly Aspect[];
  /** The side in metres of the largest square that one of its positions stands for, where it says. */
  readonly precision?: number;
  /** Its searches by area also return the records that have no position, as OGC API Features requires. */
  readonly includesUnlocated?: boolean;
  /** The protocol gives a provider no way to say that it has passed over a criterion. */
  readonly mayIgnoreCriteria?: boolean;
  /** Criteria that it must not be searched by at all, each with the reason to give. */
  readonly refuses?: Readonly<Partial<Record<CriterionName, string>>>;
  /** The most records to ask for at once. */
  readonly maxPageSize?: number;
  /** The orders that `PageRequest.order` may name. */
  readonly orders?: readonly string[];
  /** What to plan with instead, for an order that also changes what is found. */
  inOrder?(by: string): Capabilities | undefined;
  /** Whether the `changes` since a mark would bring its copy up to date. If not, a harvest lists everything. */
  acceptsMark?(mark: string): boolean;
}

export interface Offer {
  /** What to send in the criterion's place. */
  readonly send: Query;
  /**
   * `exact`: the provider finds just what the matcher would. `wider`: it finds that and more, and the
   * gateway filters. `approximate`: it finds something close, which the gateway cannot put right.
   */
  readonly fit: 'exact' | 'wider' | 'approximate';
  /** It takes many requests, so is sent only when nothing else narrows the search. */
  readonly costly?: boolean;
}

export interface Visitor {
  readonly level: UserLevel;
  readonly passportUid?: string;
  /** Present only where the operator has chosen to pass these on. */
  readonly client?: {
    readonly ip?: string;
    readonly browser?: string;
    readonly languages?: string;
    readonly referrer?: string;
  };
}

export interface PageRequest {
  /** A tree that `accepts` accepted. */
  readonly query: Query;
  /** A GUID that stays the same while one query is paged, and is never used for another. */
  readonly token: string;
  /** How many matches to pass over, from 0. */
  readonly offset: number;
  readonly count: number;
  /** The previous page's `cursor`, when this page follows it. */
  readonly cursor?: string;
  /** `offset` is one short of where that page ended, so that its last record comes again. See `goesByOffset`. */
  readonly beginsEarly?: boolean;
  readonly order?: { readonly by: string; readonly descending: boolean };
  readonly visitor: Visitor;
  /**
   * Whether the gateway's filter will keep a record. An adapter that makes one record of several rows uses this to
   * choose among them. It still returns the records that fail, and may send one again when a later row passes.
   */
  readonly keeps?: (record: HeritageRecord) => boolean;
  /** The records are for a copy, so each should have its `original` if the protocol sends whole documents. */
  readonly wantsOriginals?: boolean;
  /**
   * An adapter that makes one record of several rows should send each row as a `ListedRow`, and count rows. A harvest
   * can then check what it has against the provider's own count, and join rows however far apart they came.
   */
  readonly wantsEachRow?: boolean;
}

export interface ListedRow extends HeritageRecord {
  /** The service's own id, which tells two rows that are alike from one that was sent twice. */
  readonly rowId?: string;
}

export interface Page {
  /** All matches, not just this page's. Absent when the provider does not say. */
  readonly total?: number;
  /** May be fewer than were asked for. None, and none unreadable, means that there are no more. */
  readonly records: readonly ListedRow[];
  /** Places in this page taken by records that could not be read. */
  readonly unreadable?: number;
  /** The provider will hand over no more than this many of one search's matches. */
  readonly limit?: number;
  /** Around all matches, when the provider says. */
  readonly bounds?: Box;
  readonly cursor?: string;
  /**
   * The next page is found by its `offset`, although there is a cursor. That request may therefore begin a record
   * early, which is how the gateway notices that the list has shifted. A page with no cursor is always so.
   */
  readonly goesByOffset?: boolean;
  /** Nothing follows this page. Spares a call where there is no total. */
  readonly last?: boolean;
  /** Reasons why this answer may be wrong or incomplete, each a sentence for an end user. Any makes it inexact. */
  readonly caveats?: readonly string[];
}

export interface ChangeRequest {
  /** The `mark` that the last copy was made at. Without it, every record is wanted. */
  readonly since?: string;
  /** The previous page's `cursor`. */
  readonly cursor?: string;
  readonly visitor: Visitor;
}

/** Its records are always for a copy, so each should have its `original` if there is one. */
export interface ChangePage extends Pick<Page, 'records' | 'unreadable' | 'caveats'> {
  /** The uids of records that have been withdrawn. */
  readonly deleted: readonly string[];
  /** The uids of records that could not be read. The copy goes without them, and says so, until they next change. */
  readonly damaged?: readonly string[];
  /** How many records and deletions all the pages hold together, when the provider says. */
  readonly total?: number;
  /** Absent on the last page. */
  readonly cursor?: string;
  /** What to give as `since` next time, such as the provider's own clock. The first page's is kept. */
  readonly mark?: string;
}

export interface DetailRequest {
  readonly uids: readonly string[];
  /** One of the profile's `formats`. By default the provider's usual one. */
  readonly format?: string;
  readonly visitor: Visitor;
}

/** Plain JSON, as it is cached. */
export interface RecordDetail {
  readonly record: HeritageRecord;
  /** The record as the provider sent it. */
  readonly source: string;
}

export type ResultView = 'TOP_LEVEL' | 'APPLICATION';

export interface MapRequest {
  /** The search whose matches to draw. */
  readonly token: string;
  /** Among every provider's results, alone, or one record. */
  readonly layer: 'selection' | 'all' | 'single';
  readonly uid?: string;
  /** Such as "EPSG:27700". */
  readonly crs: string;
  /** West, south, east, north, whatever the system's own axis order. */
  readonly bbox: readonly [number, number, number, number];
  readonly width: number;
  readonly height: number;
}
