// Fetches pages of a layer's rows. Where several rows make one record, the gateway cannot tell from the records whether
// the rows have shifted between two pages, so that is checked here.
import { hexDigest } from '../../../core/digest.ts';
import { SHIFTED, SMALLEST_OVERLAPPED_PAGE } from '../../transport/shifted-list.ts';
import type { Feature, FeaturePage, Layer, PagePlace, Selection } from './feature-service.ts';

const MARK_LENGTH = 12;

export interface RowPlace extends PagePlace {
  /** The mark of the row that should come just before this place. Without it, nothing is checked. */
  readonly lastRow?: string;
}

/** Fetches one page of a selection. An undefined selection matches nothing, and needs no request. */
export async function select(
  layer: Layer,
  selection: Selection | undefined,
  place: PagePlace,
  signal: AbortSignal,
): Promise<FeaturePage> {
  if (selection && selection.id === undefined) return layer.page(selection, place, signal);
  const feature = selection?.id === undefined ? undefined : await layer.feature(selection.id, signal);
  const features = feature ? [feature] : [];
  return { features: features.slice(place.offset), total: features.length, last: true };
}

/** As `select`, with a caveat if the page no longer follows `lastRow`. */
export async function selectAfter(
  layer: Layer,
  selection: Selection | undefined,
  { lastRow, ...place }: RowPlace,
  signal: AbortSignal,
): Promise<FeaturePage> {
  if (lastRow === undefined || place.count < SMALLEST_OVERLAPPED_PAGE) {
    return select(layer, selection, place, signal);
  }
  const early = { ...place, offset: place.offset - 1, beginsEarly: true };
  const page = await select(layer, selection, early, signal);
  const [first, ...features] = page.features;
  const hasShifted = !first || markOf(first) !== lastRow;
  const caveats = hasShifted ? [...(page.caveats ?? []), SHIFTED] : page.caveats;
  // A service that sends one row at a time has so far sent nothing new.
  const isOnlyTheRepeat = !hasShifted && features.length === 0 && !page.unreadable && !page.last;
  return isOnlyTheRepeat ? select(layer, selection, place, signal) : { ...page, features, caveats };
}

/** The mark of a page's last row, if the next page can be asked to begin with it. */
export function lastRowOf({ features, cursor, goesByOffset, unreadable }: FeaturePage): string | undefined {
  const keepsItsOwnPlace = cursor !== undefined && !goesByOffset;
  // There is no telling where in a page its unreadable rows stood.
  const last = keepsItsOwnPlace || unreadable ? undefined : features.at(-1);
  return last && markOf(last);
}

/** A row is known by its cells, because some services make up new ids for each reply. */
function markOf({ row }: Feature): string {
  return hexDigest(JSON.stringify(row), MARK_LENGTH);
}
