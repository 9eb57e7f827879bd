// What stands between some records and all that counts, facets, ranks, sorts, links, maps or exports them.
// A table is a fixed list of records, and a result is some of its row numbers. Each consumer passes once over
// the result's rows and reads only its own column, so no object is made for a row that is not shown.
import type { Extent } from '../geo/box.ts';
import type { Footprint } from '../geo/footprint.ts';
import type { HeritageRecord } from '../record.ts';
import type { Gazetteer } from '../vocabulary/gazetteer.ts';
import type { FacetColumn } from './facet-column.ts';
import type { TableFacet } from './facet-values.ts';
import type { Site } from './site.ts';
import type { SortKey } from './sort-keys.ts';

/**
 * Rows count from 0, in the provider's own order. A column has an item for every row of the table, whatever the
 * result. It is made when first asked for and then shared, so it must never be changed.
 */
export interface RecordTable {
  readonly count: number;

  /** In the order of `rows`. This is the one costly way to read a row. */
  records(rows: Iterable<number>, reading?: Reading): HeritageRecord[];
  /** The first row with a uid. */
  find(uid: string): number | undefined;
  label(row: number): Label;

  /**
   * Given a gazetteer, a record that names no county or district takes those whose boundaries it touches, as
   * it does in a search. Such values are marked `byPosition`.
   */
  facet(field: TableFacet, gazetteer?: Gazetteer): Promise<FacetColumn>;
  /** What `sortKeyOf` gives for each row. Keys can be compared between tables. */
  sortKeys(key: SortKey): Promise<Float64Array>;
  /**
   * For each of some `rankingTerms`, what `termStrengths` gives for each of `rows`, which must ascend.
   * These arrays run beside `rows`, and not beside the table.
   */
  strengths(terms: readonly string[], rows: Uint32Array, signal?: AbortSignal): Promise<Float64Array[]>;

  /** The whole table's points. */
  points(): Promise<Points>;
  /** Which of `points` belong to some rows. They ascend, and so are in curve order. */
  pointsOf(rows: Uint32Array): Promise<Uint32Array>;
  /** A row's bounds and outline, for drawing or measuring. Its `location` is the row's `pointOf`. */
  footprint(row: number, reading?: Reading): Footprint;

  /** What `siteOf` gives for a row. */
  site(row: number): Site | undefined;
  /** The rows whose sites, widened by their doubt, overlap an area in British Grid metres. They ascend. */
  rowsNear(area: Extent): number[];
  /** The rows that have a number among their `linkingNumbers`. They ascend. */
  rowsWithNumber(number: string): number[];
}

export interface Reading {
  /** Pass false when no `geometry` is needed. A table that stores outlines apart then leaves them unread. */
  readonly outlines?: boolean;
  /** Pass true for each record's `original`, where the table has kept one. */
  readonly originals?: boolean;
}

/** What identifies a record. It costs far less to read than the record does. */
export interface Label {
  readonly uid: string;
  /** Empty for a record that has none. */
  readonly title: string;
  /** Its `nationalNumbers`. */
  readonly numbers: readonly string[];
}

/**
 * The `pointOf` each row that has one, in the order of `curveKey`, so any run of them is close on the ground.
 * A point is a position in these arrays, which all have one length.
 */
export interface Points {
  readonly rows: Uint32Array;
  readonly longitudes: Float64Array;
  readonly latitudes: Float64Array;
  /** NaN for a point far from Britain. */
  readonly eastings: Float64Array;
  readonly northings: Float64Array;
  /** The side in metres of the square that the point stands for, or 0. */
  readonly precisions: Float64Array;
  /** 1 where the record has bounds, and perhaps an outline, which `footprint` gives. */
  readonly hasBounds: Uint8Array;
}
