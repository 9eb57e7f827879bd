// What every way of listing a provider gives: batches of records, each with the place that the listing has reached.
// A place is plain JSON, and a listing can be taken up again from any of them, in another process.
import type { Box } from '../../../core/geo/box.ts';
import type { HeritageRecord } from '../../../core/record.ts';

/** One search that is being paged: for everything, or for what lies in a box. */
export interface Piece {
  readonly box?: Box;
  readonly token: string;
  readonly offset: number;
  readonly cursor?: string;
  readonly total?: number;
  /** Names its first record. A provider that sends that again is not paging. */
  readonly first?: string;
  readonly lastUid?: string;
}

export interface Place {
  /** What is still to be read, from the front. The listing is over when nothing is. */
  readonly pieces: readonly Piece[];
  /** The provider's own count of all that there is to list, where it gives one. */
  readonly total?: number;
  /** Records and deletions so far, with any repeats. */
  readonly received: number;
  readonly unreadable: number;
  readonly caveats: readonly string[];
  /** How many records of one search the provider hands over. Set once that has proved to be fewer than it has. */
  readonly reach?: number;
  /** How many times a box has been divided. */
  readonly divisions?: number;
  /** For a provider that reports changes: where the next harvest is to take up. */
  readonly mark?: string;
  /** For such a provider: the uids of the records that could not be read, in this listing or in the copy beneath it. */
  readonly damaged?: readonly string[];
}

export interface Batch {
  readonly records: readonly HeritageRecord[];
  readonly deleted?: readonly string[];
  readonly place: Place;
}

export interface Lister {
  /** Reads on from a place that is not the end. */
  next(place: Place): Promise<Batch>;
  /** The provider's count as it stands now, to show whether it has changed. */
  count(): Promise<number | undefined>;
}

/** The provider's list moved while it was being read, so records may have been passed over. */
export class ListShifted extends Error {}

export function startOfListing(): Place {
  return { pieces: [newPiece()], received: 0, unreadable: 0, caveats: [] };
}

export function newPiece(box?: Box): Piece {
  return { box, token: crypto.randomUUID(), offset: 0 };
}

/** Adds a page to a place's running figures. */
export function tallied(
  place: Place,
  received: number,
  { unreadable = 0, caveats = [] }: { readonly unreadable?: number; readonly caveats?: readonly string[] },
): Place {
  return {
    ...place,
    received: place.received + received,
    unreadable: place.unreadable + unreadable,
    caveats: [...new Set([...place.caveats, ...caveats])],
  };
}
