// What stands behind each GraphQL type. Resolvers turn these into the schema's fields.
import type { Location } from '../../core/geo/location.ts';
import type { HeritageRecord } from '../../core/record.ts';
import type { Place } from '../../core/vocabulary/gazetteer.ts';
import type { Term } from '../../core/vocabulary/term.ts';
import type { Coverage, Visitor } from '../../providers/provider.ts';
import type { Filter } from '../merge/filter.ts';
import type { MapFigures } from '../maps/map-figures.ts';
import type { MergedList } from '../merge/merged-list.ts';
import type { FullRecord } from '../search/lookups.ts';
import type { Result, Snapshot } from '../search/search.ts';
import type { Source } from '../search/call/source.ts';

export type SearchModel = Snapshot;
export type ProviderModel = Source;
export type CoverageModel = Coverage;
export type LocationModel = Location;
export type TermModel = Term;
export type PlaceModel = Place;

export interface SearchMapModel {
  readonly snapshot: Snapshot;
  readonly filter: Filter;
  figures(): Promise<MapFigures>;
}

export interface ProviderResultModel extends Result {
  readonly snapshot: Snapshot;
}

export interface RecordConnectionModel {
  readonly nodes: readonly RecordModel[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
  /** Counting a collapsed list takes finding every link, so it is done only if `totalCount` is asked for. */
  readonly totalCount: number | (() => Promise<number>);
  readonly message?: string;
}

export interface RecordModel {
  readonly record: HeritageRecord;
  readonly source: Source;
  /** Whose record it is: its details are fetched at the same level. */
  readonly visitor: Visitor;
  /** The search that found it, if one did. */
  readonly snapshot?: Snapshot;
  /** Its place among a provider's stored records, if it was read from there. Its outline was then left behind. */
  readonly stored?: { readonly result: Result; readonly place: number };
  /** Its place in the merged list that it was taken from, if it was. */
  readonly listed?: { readonly list: MergedList; readonly row: number };
}

export interface RecordDetailModel extends RecordModel {
  /** Absent where the provider cannot be asked for one record, and the search's copy is all that there is. */
  readonly detail?: FullRecord;
}
