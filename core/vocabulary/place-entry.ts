import type { MultiPolygon } from 'geojson';
import type { AdminCriterion } from '../query/query.ts';

/** A place as a file states it. */
export interface PlaceEntry {
  readonly kind: AdminCriterion['level'];
  readonly name: string;
  /** Its ONS code, such as E06000054. */
  readonly code?: string;
  readonly within?: PlaceEntry;
  /** In WGS84. */
  readonly boundary?: MultiPolygon;
  /** The last year of an area that has been abolished or redrawn. */
  readonly until?: number;
}
