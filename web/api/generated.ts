// Generated from operations/ by `npm run generate`.
import type { Operation } from './request.ts';
/** Internal type. DO NOT USE DIRECTLY. */
type Exact<T extends { [key: string]: unknown }> = { [K in keyof T]: T[K] };
/** Internal type. DO NOT USE DIRECTLY. */
export type Incremental<T> = T | { [P in keyof T]?: P extends ' $fragmentName' | '__typename' ? T[P] : never };
export type Stage =
  | 'STARTED'
  | 'FIRST_RESULTS'
  | 'ANSWERED'
  | 'FETCHED';

export type SearchInput = {
  readonly text?: string | null | undefined;
  readonly match?: TextMatch | null | undefined;
  readonly title?: string | null | undefined;
  readonly where?: WhereInput | null | undefined;
  readonly what?: WhatInput | null | undefined;
  readonly when?: WhenInput | null | undefined;
  readonly who?: string | null | undefined;
  readonly uid?: string | null | undefined;
  readonly entities?: ReadonlyArray<string> | null | undefined;
  readonly fields?: ReadonlyArray<FieldInput> | null | undefined;
  readonly allOf?: ReadonlyArray<SearchInput> | null | undefined;
  readonly anyOf?: ReadonlyArray<SearchInput> | null | undefined;
  readonly not?: SearchInput | null | undefined;
};

export type TextMatch =
  | 'ALL'
  | 'ANY'
  | 'EXACT';

export type FieldInput = {
  readonly name: string;
  readonly value: string;
};

export type WhereInput = {
  readonly near?: NearInput | null | undefined;
  readonly box?: BoxInput | null | undefined;
  readonly polygon?: unknown;
  readonly area?: AreaInput | null | undefined;
  readonly relation?: SpatialRelation | null | undefined;
  readonly county?: string | null | undefined;
  readonly district?: string | null | undefined;
  readonly parish?: string | null | undefined;
  readonly place?: string | null | undefined;
};

export type AreaInput = {
  readonly geometry: unknown;
  readonly crs?: Crs | null | undefined;
  readonly bufferMetres?: number | null | undefined;
};

export type NearInput = {
  readonly point: PointInput;
  readonly metres: number;
};

export type BoxInput = {
  readonly minX: number;
  readonly minY: number;
  readonly maxX: number;
  readonly maxY: number;
  readonly crs?: Crs | null | undefined;
};

export type Crs =
  | 'BRITISH_GRID'
  | 'IRISH_GRID'
  | 'WGS84';

export type SpatialRelation =
  | 'OVERLAPS'
  | 'WITHIN'
  | 'DOES_NOT_OVERLAP';

export type PointInput =
  {   readonly gridRef: string; readonly britishGrid?: never; readonly irishGrid?: never; readonly wgs84?: never; }
  |  { readonly gridRef?: never;   readonly britishGrid: GridInput; readonly irishGrid?: never; readonly wgs84?: never; }
  |  { readonly gridRef?: never; readonly britishGrid?: never;   readonly irishGrid: GridInput; readonly wgs84?: never; }
  |  { readonly gridRef?: never; readonly britishGrid?: never; readonly irishGrid?: never;   readonly wgs84: LatLonInput; };

export type GridInput = {
  readonly easting: number;
  readonly northing: number;
};

export type LatLonInput = {
  readonly latitude: number;
  readonly longitude: number;
};

export type WhatInput = {
  readonly terms?: ReadonlyArray<string> | null | undefined;
  readonly specificType?: string | null | undefined;
  readonly text?: string | null | undefined;
  readonly grade?: Grade | null | undefined;
};

export type Grade =
  | 'I'
  | 'II_STAR'
  | 'II'
  | 'A'
  | 'B'
  | 'C'
  | 'DC'
  | 'NG'
  | 'B_PLUS'
  | 'B1'
  | 'B2';

export type WhenInput = {
  readonly period?: string | null | undefined;
  readonly from?: number | null | undefined;
  readonly to?: number | null | undefined;
  readonly relation?: TemporalRelation | null | undefined;
  readonly listed?: ListingDateInput | null | undefined;
  readonly dates?: ReadonlyArray<DateConditionInput> | null | undefined;
};

export type TemporalRelation =
  | 'OVERLAPS'
  | 'WITHIN';

export type ListingDateInput = {
  readonly year: number;
  readonly month?: number | null | undefined;
};

export type DateConditionInput = {
  readonly target?: DateTarget | null | undefined;
  readonly operator: DateOperator;
  readonly date: string;
};

export type DateTarget =
  | 'COVERAGE'
  | 'LAST_REVISION'
  | 'INGEST'
  | 'METADATA_UPDATE';

export type DateOperator =
  | 'EQUALS'
  | 'DOES_NOT_EQUAL'
  | 'BEFORE'
  | 'ON_OR_BEFORE'
  | 'AFTER'
  | 'ON_OR_AFTER';

export type RecordOrder =
  | 'RELEVANCE'
  | 'TITLE'
  | 'EARLIEST'
  | 'LATEST'
  | 'DISTANCE'
  | 'UPDATED';

export type FacetField =
  | 'PROVIDER'
  | 'TYPE'
  | 'PERIOD'
  | 'COUNTY'
  | 'DISTRICT'
  | 'PARISH'
  | 'GRADE';

export type FacetFilter = {
  readonly field: FacetField;
  readonly values: ReadonlyArray<string>;
};

export type ProviderStatus =
  | 'PENDING'
  | 'OK'
  | 'SKIPPED'
  | 'FAILED'
  | 'TIMED_OUT';

export type SkipReason =
  | 'OUTSIDE_COVERAGE'
  | 'CANNOT_SEARCH'
  | 'REGISTERED_ONLY';

export type Handling =
  | 'NATIVE'
  | 'FILTERED'
  | 'APPROXIMATE'
  | 'UNSUPPORTED';

export type ProviderGroup =
  | 'STATUTORY'
  | 'LOCAL_RECORDS'
  | 'NATIONAL_ARCHAEOLOGY'
  | 'NATIONAL_IMAGES';

export type Thesaurus =
  | 'MONUMENT'
  | 'OBJECT'
  | 'EVIDENCE';

export type PlaceKind =
  | 'COUNTY'
  | 'DISTRICT'
  | 'PARISH'
  | 'LOCALITY';

export type Provider = { readonly id: string, readonly title: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly colour: string, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null };

export type Period = { readonly name: string, readonly years: { readonly from: number | null, readonly to: number | null } | null };

export type CatalogueVariables = Exact<{ [key: string]: never; }>;


export type Catalogue = { readonly providers: ReadonlyArray<{ readonly id: string, readonly title: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly colour: string, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }>, readonly periods: ReadonlyArray<{ readonly name: string, readonly years: { readonly from: number | null, readonly to: number | null } | null }> };

export type TermsVariables = Exact<{
  startsWith: string;
}>;


export type Terms = { readonly terms: ReadonlyArray<{ readonly label: string, readonly thesaurus: Thesaurus, readonly broader: ReadonlyArray<{ readonly label: string }> }> };

export type BranchesVariables = Exact<{
  broader?: string | null | undefined;
  first: number;
}>;


export type Branches = { readonly terms: ReadonlyArray<{ readonly uid: string, readonly label: string, readonly note: string | null, readonly thesaurus: Thesaurus, readonly narrower: ReadonlyArray<{ readonly uid: string }> }> };

export type PlacesVariables = Exact<{
  startsWith: string;
}>;


export type Places = { readonly places: ReadonlyArray<{ readonly name: string, readonly kind: PlaceKind, readonly within: { readonly name: string, readonly kind: PlaceKind } | null }> };

export type OnGrid = { readonly easting: number | null, readonly northing: number | null };

export type LocateVariables = Exact<{
  point: PointInput;
}>;


export type Locate = { readonly locate: { readonly easting: number | null, readonly northing: number | null } };

export type LocateNineVariables = Exact<{
  sw: PointInput;
  s: PointInput;
  se: PointInput;
  w: PointInput;
  c: PointInput;
  e: PointInput;
  nw: PointInput;
  n: PointInput;
  ne: PointInput;
}>;


export type LocateNine = { readonly sw: { readonly easting: number | null, readonly northing: number | null }, readonly s: { readonly easting: number | null, readonly northing: number | null }, readonly se: { readonly easting: number | null, readonly northing: number | null }, readonly w: { readonly easting: number | null, readonly northing: number | null }, readonly c: { readonly easting: number | null, readonly northing: number | null }, readonly e: { readonly easting: number | null, readonly northing: number | null }, readonly nw: { readonly easting: number | null, readonly northing: number | null }, readonly n: { readonly easting: number | null, readonly northing: number | null }, readonly ne: { readonly easting: number | null, readonly northing: number | null } };

export type ProviderCursorVariables = Exact<{
  id: string;
  provider: string;
  first: number;
  after?: string | null | undefined;
}>;


export type ProviderCursor = { readonly session: { readonly results: ReadonlyArray<{ readonly records: { readonly pageInfo: { readonly hasNextPage: boolean, readonly endCursor: string | null } } }> } | null };

export type ProviderPageVariables = Exact<{
  id: string;
  provider: string;
  first: number;
  after?: string | null | undefined;
}>;


export type ProviderPage = { readonly session: { readonly results: ReadonlyArray<{ readonly records: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null }> } }> } | null };

export type StyledPageVariables = Exact<{
  id: string;
  provider: string;
  page: number;
}>;


export type StyledPage = { readonly session: { readonly results: ReadonlyArray<{ readonly html: string | null, readonly records: { readonly totalCount: number, readonly nodes: ReadonlyArray<{ readonly uid: string }> } }> } | null };

export type MergedCursorVariables = Exact<{
  id: string;
  first: number;
  after?: string | null | undefined;
  orderBy: RecordOrder;
  filter: ReadonlyArray<FacetFilter> | FacetFilter;
  collapse: boolean;
}>;


export type MergedCursor = { readonly session: { readonly records: { readonly pageInfo: { readonly hasNextPage: boolean, readonly endCursor: string | null } } } | null };

export type MergedPageVariables = Exact<{
  id: string;
  first: number;
  after?: string | null | undefined;
  orderBy: RecordOrder;
  filter: ReadonlyArray<FacetFilter> | FacetFilter;
  collapse: boolean;
}>;


export type MergedPage = { readonly session: { readonly records: { readonly totalCount: number, readonly nodes: ReadonlyArray<{ readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly sameAs?: ReadonlyArray<{ readonly record: { readonly provider: { readonly title: string } } }>, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null }> } } | null };

export type Facet = { readonly field: FacetField, readonly totalCount: number, readonly values: ReadonlyArray<{ readonly value: string, readonly label: string, readonly count: number, readonly byPosition: number }> };

export type FacetsVariables = Exact<{
  id: string;
  filter: ReadonlyArray<FacetFilter> | FacetFilter;
  first: number;
}>;


export type Facets = { readonly session: { readonly facets: ReadonlyArray<{ readonly field: FacetField, readonly totalCount: number, readonly values: ReadonlyArray<{ readonly value: string, readonly label: string, readonly count: number, readonly byPosition: number }> }> } | null };

export type Box = { readonly minX: number, readonly minY: number, readonly maxX: number, readonly maxY: number, readonly crs: Crs };

export type Figures = { readonly wmsUrl: string, readonly points: number, readonly unlocated: number, readonly bounds: { readonly minX: number, readonly minY: number, readonly maxX: number, readonly maxY: number, readonly crs: Crs } | null };

export type MapFiguresVariables = Exact<{
  id: string;
  filter: ReadonlyArray<FacetFilter> | FacetFilter;
}>;


export type MapFigures = { readonly session: { readonly map: { readonly wmsUrl: string, readonly points: number, readonly unlocated: number, readonly bounds: { readonly minX: number, readonly minY: number, readonly maxX: number, readonly maxY: number, readonly crs: Crs } | null } } | null };

export type OutputsVariables = Exact<{
  id: string;
  filter: ReadonlyArray<FacetFilter> | FacetFilter;
  collapse: boolean;
}>;


export type Outputs = { readonly session: { readonly expiresAt: string, readonly numberedOrder: RecordOrder, readonly csv: string, readonly geoJson: string, readonly geoPackage: string, readonly numberedTable: string, readonly map: { readonly wmsUrl: string, readonly figureUrl: string } } | null };

export type Entry = { readonly people: ReadonlyArray<string>, readonly url: string | null, readonly feedbackUrl: string | null, readonly rights: string | null, readonly updated: string | null, readonly geometry: unknown, readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly years: { readonly from: number | null, readonly to: number | null } | null, readonly designation: { readonly listed: string | null, readonly grade: Grade | null } | null, readonly identifiers: ReadonlyArray<{ readonly name: string, readonly value: string }>, readonly location: { readonly latitude: number, readonly longitude: number, readonly precision: number | null, readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null, readonly bounds: { readonly minX: number, readonly minY: number, readonly maxX: number, readonly maxY: number, readonly crs: Crs } | null, readonly images: ReadonlyArray<{ readonly url: string, readonly alt: string | null }>, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }> };

export type FullRecordVariables = Exact<{
  provider: string;
  uid: string;
}>;


export type FullRecord = { readonly record: { readonly people: ReadonlyArray<string>, readonly url: string | null, readonly feedbackUrl: string | null, readonly rights: string | null, readonly updated: string | null, readonly geometry: unknown, readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly detail: { readonly description: string | null, readonly sources: ReadonlyArray<string>, readonly fields: ReadonlyArray<{ readonly name: string, readonly value: string }> } | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly years: { readonly from: number | null, readonly to: number | null } | null, readonly designation: { readonly listed: string | null, readonly grade: Grade | null } | null, readonly identifiers: ReadonlyArray<{ readonly name: string, readonly value: string }>, readonly location: { readonly latitude: number, readonly longitude: number, readonly precision: number | null, readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null, readonly bounds: { readonly minX: number, readonly minY: number, readonly maxX: number, readonly maxY: number, readonly crs: Crs } | null, readonly images: ReadonlyArray<{ readonly url: string, readonly alt: string | null }>, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }> } | null };

export type StyledRecordVariables = Exact<{
  provider: string;
  uid: string;
}>;


export type StyledRecord = { readonly record: { readonly detail: { readonly html: string | null } | null } | null };

export type ListedRecordVariables = Exact<{
  id: string;
  provider: string;
  uid: string;
}>;


export type ListedRecord = { readonly session: { readonly record: { readonly people: ReadonlyArray<string>, readonly url: string | null, readonly feedbackUrl: string | null, readonly rights: string | null, readonly updated: string | null, readonly geometry: unknown, readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly sameAs: ReadonlyArray<{ readonly reason: string, readonly record: { readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null } }>, readonly provider: { readonly id: string, readonly title: string, readonly colour: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly years: { readonly from: number | null, readonly to: number | null } | null, readonly designation: { readonly listed: string | null, readonly grade: Grade | null } | null, readonly identifiers: ReadonlyArray<{ readonly name: string, readonly value: string }>, readonly location: { readonly latitude: number, readonly longitude: number, readonly precision: number | null, readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null, readonly bounds: { readonly minX: number, readonly minY: number, readonly maxX: number, readonly maxY: number, readonly crs: Crs } | null, readonly images: ReadonlyArray<{ readonly url: string, readonly alt: string | null }>, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }> } | null } | null };

export type RecordOutlineVariables = Exact<{
  id: string;
  provider: string;
  uid: string;
}>;


export type RecordOutline = { readonly session: { readonly record: { readonly geometry: unknown } | null } | null };

export type Row = { readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null };

export type Answer = { readonly status: ProviderStatus, readonly skipReason: SkipReason | null, readonly message: string | null, readonly total: number | null, readonly exact: boolean, readonly fetched: number, readonly truncated: boolean, readonly stale: boolean, readonly harvestedAt: string | null, readonly provider: { readonly id: string, readonly title: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly colour: string, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly plan: ReadonlyArray<{ readonly handling: Handling }>, readonly records: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null }> } };

export type Progress = { readonly id: string, readonly stage: Stage, readonly total: number, readonly exact: boolean, readonly notices: ReadonlyArray<string>, readonly results: ReadonlyArray<{ readonly status: ProviderStatus, readonly skipReason: SkipReason | null, readonly message: string | null, readonly total: number | null, readonly exact: boolean, readonly fetched: number, readonly truncated: boolean, readonly stale: boolean, readonly harvestedAt: string | null, readonly provider: { readonly id: string, readonly title: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly colour: string, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly plan: ReadonlyArray<{ readonly handling: Handling }>, readonly records: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null }> } }> };

export type StartSearchVariables = Exact<{
  query: SearchInput;
  providers?: ReadonlyArray<string> | string | null | undefined;
}>;


export type StartSearch = { readonly search: { readonly id: string, readonly stage: Stage, readonly total: number, readonly exact: boolean, readonly notices: ReadonlyArray<string>, readonly results: ReadonlyArray<{ readonly status: ProviderStatus, readonly skipReason: SkipReason | null, readonly message: string | null, readonly total: number | null, readonly exact: boolean, readonly fetched: number, readonly truncated: boolean, readonly stale: boolean, readonly harvestedAt: string | null, readonly provider: { readonly id: string, readonly title: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly colour: string, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly plan: ReadonlyArray<{ readonly handling: Handling }>, readonly records: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null }> } }> } };

export type FollowSearchVariables = Exact<{
  id: string;
}>;


export type FollowSearch = { readonly searchProgress: { readonly id: string, readonly stage: Stage, readonly total: number, readonly exact: boolean, readonly notices: ReadonlyArray<string>, readonly results: ReadonlyArray<{ readonly status: ProviderStatus, readonly skipReason: SkipReason | null, readonly message: string | null, readonly total: number | null, readonly exact: boolean, readonly fetched: number, readonly truncated: boolean, readonly stale: boolean, readonly harvestedAt: string | null, readonly provider: { readonly id: string, readonly title: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly colour: string, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly plan: ReadonlyArray<{ readonly handling: Handling }>, readonly records: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null }> } }> } };

export type PollSearchVariables = Exact<{
  id: string;
}>;


export type PollSearch = { readonly session: { readonly id: string, readonly stage: Stage, readonly total: number, readonly exact: boolean, readonly notices: ReadonlyArray<string>, readonly results: ReadonlyArray<{ readonly status: ProviderStatus, readonly skipReason: SkipReason | null, readonly message: string | null, readonly total: number | null, readonly exact: boolean, readonly fetched: number, readonly truncated: boolean, readonly stale: boolean, readonly harvestedAt: string | null, readonly provider: { readonly id: string, readonly title: string, readonly description: string | null, readonly group: ProviderGroup | null, readonly country: string | null, readonly colour: string, readonly rights: string | null, readonly url: string | null, readonly stylesheetUrl: string | null, readonly licence: { readonly name: string, readonly url: string | null } | null }, readonly plan: ReadonlyArray<{ readonly handling: Handling }>, readonly records: { readonly nodes: ReadonlyArray<{ readonly id: string, readonly uid: string, readonly title: string | null, readonly summary: string | null, readonly types: ReadonlyArray<string>, readonly periods: ReadonlyArray<string>, readonly distance: number | null, readonly provider: { readonly id: string, readonly title: string, readonly colour: string }, readonly places: ReadonlyArray<{ readonly kind: PlaceKind, readonly name: string }>, readonly designation: { readonly grade: Grade | null } | null, readonly location: { readonly localGridRef: string | null, readonly easting: number | null, readonly northing: number | null } | null }> } }> } | null };

export const Catalogue: Operation<Catalogue, CatalogueVariables> = { text: "fragment Provider on Provider{id title description group country licence{name url}colour rights url stylesheetUrl}fragment Period on Period{name years{from to}}query Catalogue{providers{...Provider}periods{...Period}}" };
export const Terms: Operation<Terms, TermsVariables> = { text: "query Terms($startsWith:String!){terms(startsWith:$startsWith first:8){label thesaurus broader{label}}}" };
export const Branches: Operation<Branches, BranchesVariables> = { text: "query Branches($broader:ID$first:Int!){terms(broader:$broader first:$first){uid label note thesaurus narrower{uid}}}" };
export const Places: Operation<Places, PlacesVariables> = { text: "query Places($startsWith:String!){places(startsWith:$startsWith first:8){name kind within{name kind}}}" };
export const Locate: Operation<Locate, LocateVariables> = { text: "fragment OnGrid on Location{easting northing}query Locate($point:PointInput!){locate(point:$point){...OnGrid}}" };
export const LocateNine: Operation<LocateNine, LocateNineVariables> = { text: "fragment OnGrid on Location{easting northing}query LocateNine($sw:PointInput!$s:PointInput!$se:PointInput!$w:PointInput!$c:PointInput!$e:PointInput!$nw:PointInput!$n:PointInput!$ne:PointInput!){sw:locate(point:$sw){...OnGrid}s:locate(point:$s){...OnGrid}se:locate(point:$se){...OnGrid}w:locate(point:$w){...OnGrid}c:locate(point:$c){...OnGrid}e:locate(point:$e){...OnGrid}nw:locate(point:$nw){...OnGrid}n:locate(point:$n){...OnGrid}ne:locate(point:$ne){...OnGrid}}" };
export const ProviderCursor: Operation<ProviderCursor, ProviderCursorVariables> = { text: "query ProviderCursor($id:ID!$provider:ID!$first:Int!$after:String){session(id:$id){results(providers:[$provider]){records(first:$first after:$after){pageInfo{hasNextPage endCursor}}}}}" };
export const ProviderPage: Operation<ProviderPage, ProviderPageVariables> = { text: "query ProviderPage($id:ID!$provider:ID!$first:Int!$after:String){session(id:$id){results(providers:[$provider]){records(first:$first after:$after){nodes{...Row}}}}}fragment Row on Record{id uid title summary types periods distance provider{id title colour}places{kind name}designation{grade}location{localGridRef easting northing}}" };
export const StyledPage: Operation<StyledPage, StyledPageVariables> = { text: "query StyledPage($id:ID!$provider:ID!$page:Int!){session(id:$id){results(providers:[$provider]){html(view:APPLICATION page:$page)records{totalCount nodes{uid}}}}}" };
export const MergedCursor: Operation<MergedCursor, MergedCursorVariables> = { text: "query MergedCursor($id:ID!$first:Int!$after:String$orderBy:RecordOrder!$filter:[FacetFilter!]!$collapse:Boolean!){session(id:$id){records(first:$first after:$after orderBy:$orderBy filter:$filter collapse:$collapse){pageInfo{hasNextPage endCursor}}}}" };
export const MergedPage: Operation<MergedPage, MergedPageVariables> = { text: "query MergedPage($id:ID!$first:Int!$after:String$orderBy:RecordOrder!$filter:[FacetFilter!]!$collapse:Boolean!){session(id:$id){records(first:$first after:$after orderBy:$orderBy filter:$filter collapse:$collapse){totalCount nodes{...Row sameAs@include(if:$collapse){record{provider{title}}}}}}}fragment Row on Record{id uid title summary types periods distance provider{id title colour}places{kind name}designation{grade}location{localGridRef easting northing}}" };
export const Facets: Operation<Facets, FacetsVariables> = { text: "fragment Facet on Facet{field totalCount values{value label count byPosition}}query Facets($id:ID!$filter:[FacetFilter!]!$first:Int!){session(id:$id){facets(fields:[PROVIDER TYPE PERIOD COUNTY PARISH GRADE]filter:$filter first:$first){...Facet}}}" };
export const MapFigures: Operation<MapFigures, MapFiguresVariables> = { text: "fragment Box on Box{minX minY maxX maxY crs}fragment Figures on SearchMap{wmsUrl points unlocated bounds{...Box}}query MapFigures($id:ID!$filter:[FacetFilter!]!){session(id:$id){map(filter:$filter){...Figures}}}" };
export const Outputs: Operation<Outputs, OutputsVariables> = { text: "query Outputs($id:ID!$filter:[FacetFilter!]!$collapse:Boolean!){session(id:$id){expiresAt csv:exportUrl(format:CSV filter:$filter collapse:$collapse)geoJson:exportUrl(format:GEOJSON filter:$filter collapse:$collapse outlines:true)geoPackage:exportUrl(format:GEOPACKAGE filter:$filter collapse:$collapse outlines:true)numberedTable:exportUrl(format:CSV filter:$filter collapse:$collapse numbered:true)numberedOrder map(filter:$filter){wmsUrl figureUrl(numbered:true collapse:$collapse)}}}" };
export const FullRecord: Operation<FullRecord, FullRecordVariables> = { text: "fragment Provider on Provider{id title description group country licence{name url}colour rights url stylesheetUrl}fragment Box on Box{minX minY maxX maxY crs}fragment Entry on Record{...Row provider{...Provider}people url feedbackUrl rights updated years{from to}designation{listed}identifiers{name value}location{latitude longitude precision}bounds{...Box}geometry(crs:BRITISH_GRID)images{url alt}}query FullRecord($provider:ID!$uid:ID!){record(provider:$provider uid:$uid){...Entry detail{description sources fields{name value}}}}fragment Row on Record{id uid title summary types periods distance provider{id title colour}places{kind name}designation{grade}location{localGridRef easting northing}}" };
export const StyledRecord: Operation<StyledRecord, StyledRecordVariables> = { text: "query StyledRecord($provider:ID!$uid:ID!){record(provider:$provider uid:$uid){detail{html}}}" };
export const ListedRecord: Operation<ListedRecord, ListedRecordVariables> = { text: "fragment Provider on Provider{id title description group country licence{name url}colour rights url stylesheetUrl}fragment Box on Box{minX minY maxX maxY crs}fragment Entry on Record{...Row provider{...Provider}people url feedbackUrl rights updated years{from to}designation{listed}identifiers{name value}location{latitude longitude precision}bounds{...Box}geometry(crs:BRITISH_GRID)images{url alt}}query ListedRecord($id:ID!$provider:ID!$uid:ID!){session(id:$id){record(provider:$provider uid:$uid){...Entry sameAs{reason record{...Row}}}}}fragment Row on Record{id uid title summary types periods distance provider{id title colour}places{kind name}designation{grade}location{localGridRef easting northing}}" };
export const RecordOutline: Operation<RecordOutline, RecordOutlineVariables> = { text: "query RecordOutline($id:ID!$provider:ID!$uid:ID!){session(id:$id){record(provider:$provider uid:$uid){geometry(crs:BRITISH_GRID)}}}" };
export const StartSearch: Operation<StartSearch, StartSearchVariables> = { text: "fragment Provider on Provider{id title description group country licence{name url}colour rights url stylesheetUrl}fragment Row on Record{id uid title summary types periods distance provider{id title colour}places{kind name}designation{grade}location{localGridRef easting northing}}fragment Answer on ProviderResult{provider{...Provider}status skipReason message total exact fetched truncated stale harvestedAt plan{handling}records(first:3){nodes{...Row}}}fragment Progress on Search{id stage total exact notices results{...Answer}}query StartSearch($query:SearchInput!$providers:[ID!]){search(query:$query providers:$providers until:STARTED){...Progress}}" };
export const FollowSearch: Operation<FollowSearch, FollowSearchVariables> = { text: "fragment Provider on Provider{id title description group country licence{name url}colour rights url stylesheetUrl}fragment Row on Record{id uid title summary types periods distance provider{id title colour}places{kind name}designation{grade}location{localGridRef easting northing}}fragment Answer on ProviderResult{provider{...Provider}status skipReason message total exact fetched truncated stale harvestedAt plan{handling}records(first:3){nodes{...Row}}}fragment Progress on Search{id stage total exact notices results{...Answer}}subscription FollowSearch($id:ID!){searchProgress(id:$id until:FETCHED){...Progress}}" };
export const PollSearch: Operation<PollSearch, PollSearchVariables> = { text: "fragment Provider on Provider{id title description group country licence{name url}colour rights url stylesheetUrl}fragment Row on Record{id uid title summary types periods distance provider{id title colour}places{kind name}designation{grade}location{localGridRef easting northing}}fragment Answer on ProviderResult{provider{...Provider}status skipReason message total exact fetched truncated stale harvestedAt plan{handling}records(first:3){nodes{...Row}}}fragment Progress on Search{id stage total exact notices results{...Answer}}query PollSearch($id:ID!){session(id:$id until:FETCHED waitMs:500){...Progress}}" };
