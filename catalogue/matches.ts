import type { Box } from '../core/geo/box.ts';
import type { HeritageRecord } from '../core/record.ts';

/** What one search of a catalogue found. Records are parsed only when a page of them is asked for. */
export interface Matches {
  readonly total: number;
  /** How many of them `page` gives: fewer than `total` when the record limit applies. */
  readonly available: number;
  /** In British Grid metres. */
  readonly bounds: Box | undefined;
  /** `offset` counts from 0. */
  page(offset: number, count: number): HeritageRecord[];
}
