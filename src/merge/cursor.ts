// Writes and reads the `after` cursor of the merged list. A cursor holds all that merged-page.ts needs in
// order to continue, so nothing about a client's paging is kept on the server.
import { z } from 'zod';
import { InputError, quote } from '../../core/input-error.ts';
import type { Search } from '../search/search.ts';
import { digest } from '../../core/digest.ts';
import type { Listing } from './merged-list.ts';
import { keyOf } from './merger.ts';

/**
 * A place in a list that may still be growing, which any instance can go on from. Providers only ever add to
 * the end of their lists, so counts are enough to name records. Those that had arrived when a batch was begun
 * are listed first, in order; those that have arrived since make the next batch.
 */
export interface Cursor {
  /** How many of each provider's records were in earlier batches. */
  readonly served: readonly number[];
  /** How many of each provider's records are in the earlier batches and this one together. */
  readonly held: readonly number[];
  /** The signature of the list of `held` records, which shows whether they have changed since. */
  readonly signature: string;
  /** How many rows of this batch have been listed. */
  readonly offset: number;
}

const count = z.int().nonnegative();
const written = z.tuple([z.string(), z.array(count), z.array(count), z.string(), count]);

export function writeCursor(cursor: Cursor, search: Search, listing: Listing): string {
  const { served, held, signature, offset } = cursor;
  const parts: z.infer<typeof written> = [nameOf(search, listing), [...served], [...held], signature, offset];
  return Buffer.from(JSON.stringify(parts)).toString('base64url');
}

/** @throws InputError for a text that is no cursor, or is another list's. */
export function readCursor(text: string, search: Search, listing: Listing): Cursor {
  // Text that cannot be decoded gives empty counts, which fail the last check below.
  const [name, served = [], held = [], signature = '', offset = 0] = parse(text) ?? [];
  // The cursor must have been made for this same search and listing.
  if (name !== undefined && name !== nameOf(search, listing)) {
    throw new InputError(
      'BAD_CURSOR',
      `The cursor ${quote(text)} belongs to another search, order, filter or collapse. Keep those the same from page to page, or leave out \`after\`.`,
    );
  }
  // It must have counts for each provider, and cannot have served more records than it held.
  const countsEveryProvider = [served, held].every(({ length }) => length === search.members.length);
  const isConsistent = served.every((each, provider) => each <= (held[provider] ?? 0));
  if (countsEveryProvider && isConsistent) {
    return { served, held, signature, offset };
  }
  throw new InputError(
    'BAD_CURSOR',
    `${quote(text)} is not a cursor of this list. Pass the endCursor of its last page.`,
  );
}

function parse(text: string): z.infer<typeof written> | undefined {
  try {
    return written.parse(JSON.parse(Buffer.from(text, 'base64url').toString()));
  } catch {
    return undefined;
  }
}

/**
 * Names a list by what was asked. The session's id is left out, because a client may send its whole search
 * again for each page, and so get a new session each time.
 */
function nameOf({ session }: Search, { order, filter, collapse }: Listing): string {
  const providers = session.results.map(({ provider }) => provider);
  const asked = [keyOf(session.query), session.order, session.level, providers, order, filter.key, collapse];
  return digest(JSON.stringify(asked)).slice(0, 8);
}
