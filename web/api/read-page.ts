import { settings } from '../settings.ts';

export const PAGE_SIZE = Math.min(20, settings.longestPage);

interface Stretch {
  readonly first: number;
  readonly after: string | null;
}

/**
 * Reads a numbered page of a list that has only cursors, by passing over the earlier records in long strides.
 * A number can stand in an address for good; a cursor cannot. Undefined when the list has no such page.
 */
export async function readPage<Page>(
  page: number,
  passOver: (stretch: Stretch) => Promise<{ hasNextPage: boolean; endCursor: string | null } | undefined>,
  read: (stretch: Stretch) => Promise<Page>,
): Promise<Page | undefined> {
  let after: string | null = null;
  for (let left = (page - 1) * PAGE_SIZE; left > 0; left -= settings.longestPage) {
    const passed = await passOver({ first: Math.min(left, settings.longestPage), after });
    if (!passed?.hasNextPage) return undefined;
    after = passed.endCursor;
  }
  return read({ first: PAGE_SIZE, after });
}
