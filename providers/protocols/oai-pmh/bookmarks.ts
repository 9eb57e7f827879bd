// The two texts that a harvest keeps for this adapter: the cursor between pages, and the mark between harvests.
// Both are stored on disk. One that cannot be read is not used, and the repository is listed from the start.
import { z } from 'zod';

const cursor = z.object({
  /** Names the lists that were chosen, since `list` means nothing among others. */
  plan: z.string(),
  list: z.int(),
  page: z.int(),
  /** How many items this list has brought, and how many it was first said to hold. */
  received: z.int(),
  size: z.int().optional(),
  token: z.string().optional(),
});

const mark = z.object({
  plan: z.string(),
  /** The repository's time when the harvest began. */
  from: z.string(),
  /** When every record was last fetched, in milliseconds by our own clock. */
  wholeAt: z.number(),
});

export type Cursor = z.output<typeof cursor>;
export type Mark = z.output<typeof mark>;

export function readCursor(text: string): Cursor | undefined {
  return cursor.safeParse(parseOrNothing(text)).data;
}

export function readMark(text: string): Mark | undefined {
  return mark.safeParse(parseOrNothing(text)).data;
}

export function writeBookmark(bookmark: Cursor | Mark): string {
  return JSON.stringify(bookmark);
}

function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
