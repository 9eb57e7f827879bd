// A large page, or the keys by which a table is sorted, can take tens of megabytes while it is being made. So such
// pages are made one at a time, while small ones go ahead beside them.
import { bulkhead } from 'cockatiel';

const LARGEST_SMALL_PAGE = 200;

const turns = bulkhead(1, Infinity);

/** @param records how many records `make` has to read: all the matches, if it sorts them. */
export function inTurn<T>(records: number, signal: AbortSignal, make: () => Promise<T>): Promise<T> {
  if (records <= LARGEST_SMALL_PAGE) return make();
  return turns.execute(() => {
    signal.throwIfAborted();
    return make();
  });
}
