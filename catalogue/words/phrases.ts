import type { Postings } from './segment.ts';
import { POSITION_SHIFT, STARTS_VALUE } from './spots.ts';

/**
 * The occurrences in `next` that come straight after one in `earlier`. A search's phrase must lie within one value,
 * but ranking joins a field's values together, and so lets a phrase cross from one to the next.
 */
export function followedBy(earlier: Postings, next: Postings, mayCrossValues: boolean): Postings {
  const kept = new Uint32Array(Math.min(earlier.length, next.length));
  let [filled, before, at] = [0, 0, 0];
  while (before < earlier.length && at < next.length) {
    const row = next[at] ?? 0;
    const spot = next[at + 1] ?? 0;
    const wantedPosition = ((earlier[before + 1] ?? 0) >>> POSITION_SHIFT) + 1;
    const lead = row - (earlier[before] ?? 0) || (spot >>> POSITION_SHIFT) - wantedPosition;
    if (lead === 0 && (mayCrossValues || (spot & STARTS_VALUE) === 0)) {
      kept[filled++] = row;
      kept[filled++] = spot;
    }
    if (lead >= 0) before += 2;
    if (lead <= 0) at += 2;
  }
  return kept.subarray(0, filled);
}
