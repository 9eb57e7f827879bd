// Notices that a provider's list has shifted between two pages, in the way that shifted-list.ts describes.
import type { Page } from '../../../providers/provider.ts';
import { SMALLEST_OVERLAPPED_PAGE } from '../../../providers/transport/shifted-list.ts';

export interface Stretch {
  readonly offset: number;
  readonly count: number;
  readonly beginsEarly?: boolean;
}

export interface CheckedPage {
  /** The page, without the record that was asked for again. */
  readonly page: Page;
  readonly shifted: boolean;
}

/** The uid that the next page should begin with, after `read` of this page's records. Undefined if none can be checked. */
export function uidToRepeat(page: Page, read: number): string | undefined {
  const keepsItsOwnPlace = page.cursor !== undefined && !page.goesByOffset;
  // There is no telling where in a page its unreadable records stood.
  return keepsItsOwnPlace || page.unreadable ? undefined : page.records[read - 1]?.uid;
}

/**
 * Asks for a stretch of a list, in a page of at most `most` records. `isLast` knows the uid of the record that
 * should come just before it. Without that, nothing is checked.
 */
export async function askAfter(
  isLast: ((uid: string) => boolean) | undefined,
  { offset, count }: Stretch,
  most: number,
  ask: (stretch: Stretch) => Promise<Page>,
): Promise<CheckedPage> {
  if (!isLast || offset === 0 || most < SMALLEST_OVERLAPPED_PAGE) {
    return { page: await ask({ offset, count }), shifted: false };
  }
  const page = await ask({ offset: offset - 1, count: Math.min(count + 1, most), beginsEarly: true });
  const [first, ...rest] = page.records;
  // A provider that refuses to go so far says nothing of its list. It has already handed over `offset` records.
  if (!first && page.limit !== undefined) {
    return { page: { ...page, limit: Math.max(page.limit, offset) }, shifted: false };
  }
  // Whatever stands in the repeated place is left out, so that the count of places stays right.
  const shifted = !first || !isLast(first.uid);
  // A provider that sends one record at a time has so far sent nothing new.
  const isOnlyTheRepeat = !shifted && rest.length === 0 && !page.unreadable && !page.last;
  return { page: isOnlyTheRepeat ? await ask({ offset, count }) : { ...page, records: rest }, shifted };
}
