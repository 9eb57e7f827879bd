// Generated from schema.graphql by `npm run generate`.
import type { GraphQLResolveInfo, GraphQLScalarType, GraphQLScalarTypeConfig } from 'graphql';
import type { SearchModel, ProviderResultModel, RecordModel, RecordConnectionModel, RecordDetailModel, LocationModel, SearchMapModel, ProviderModel, CoverageModel, TermModel, PlaceModel } from './models.ts';
import type { Context } from './context.ts';
export type Maybe<T> = T | null | undefined;
export type InputMaybe<T> = T | null | undefined;
export type Omit<T, K extends keyof T> = Pick<T, Exclude<keyof T, K>>;
export type RequireFields<T, K extends keyof T> = Omit<T, K> & { [P in K]-?: NonNullable<T[P]> };
/** All built-in and custom scalars, mapped to their actual values */
export type Scalars = {
  ID: { input: string; output: string; }
  String: { input: string; output: string; }
  Boolean: { input: boolean; output: boolean; }
  Int: { input: number; output: number; }
  Float: { input: number; output: number; }
  Date: { input: string; output: string; }
  DateTime: { input: string; output: string; }
  GeoJSON: { input: unknown; output: unknown; }
};

export type GqlQuery = {
  readonly __typename?: 'Query';
  readonly search: GqlSearch;
  readonly session?: Maybe<GqlSearch>;
  readonly record?: Maybe<GqlRecord>;
  readonly providers: ReadonlyArray<GqlProvider>;
  readonly provider?: Maybe<GqlProvider>;
  readonly terms: ReadonlyArray<GqlTerm>;
  readonly periods: ReadonlyArray<GqlPeriod>;
  readonly places: ReadonlyArray<GqlPlace>;
  readonly locate: GqlLocation;
};


export type GqlQuerySearchArgs = {
  query: GqlSearchInput;
  providers?: InputMaybe<ReadonlyArray<Scalars['ID']['input']>>;
  until?: InputMaybe<GqlStage>;
  waitMs?: InputMaybe<Scalars['Int']['input']>;
  providerOrder?: InputMaybe<GqlProviderOrderInput>;
  live?: InputMaybe<Scalars['Boolean']['input']>;
};


export type GqlQuerySessionArgs = {
  id: Scalars['ID']['input'];
  until?: InputMaybe<GqlStage>;
  waitMs?: InputMaybe<Scalars['Int']['input']>;
};


export type GqlQueryRecordArgs = {
  provider: Scalars['ID']['input'];
  uid: Scalars['ID']['input'];
};


export type GqlQueryProvidersArgs = {
  group?: InputMaybe<GqlProviderGroup>;
};


export type GqlQueryProviderArgs = {
  id: Scalars['ID']['input'];
};


export type GqlQueryTermsArgs = {
  thesaurus?: InputMaybe<GqlThesaurus>;
  startsWith?: InputMaybe<Scalars['String']['input']>;
  broader?: InputMaybe<Scalars['ID']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
};


export type GqlQueryPlacesArgs = {
  startsWith?: InputMaybe<Scalars['String']['input']>;
  kind?: InputMaybe<GqlPlaceKind>;
  within?: InputMaybe<Scalars['ID']['input']>;
  first?: InputMaybe<Scalars['Int']['input']>;
};


export type GqlQueryLocateArgs = {
  point: GqlPointInput;
};

export type GqlSubscription = {
  readonly __typename?: 'Subscription';
  readonly searchProgress: GqlSearch;
};


export type GqlSubscriptionSearchProgressArgs = {
  id: Scalars['ID']['input'];
  until?: InputMaybe<GqlStage>;
};

export type GqlStage =
  | 'STARTED'
  | 'FIRST_RESULTS'
  | 'ANSWERED'
  | 'FETCHED';

export type GqlSearchInput = {
  readonly text?: InputMaybe<Scalars['String']['input']>;
  readonly match?: InputMaybe<GqlTextMatch>;
  readonly title?: InputMaybe<Scalars['String']['input']>;
  readonly where?: InputMaybe<GqlWhereInput>;
  readonly what?: InputMaybe<GqlWhatInput>;
  readonly when?: InputMaybe<GqlWhenInput>;
  readonly who?: InputMaybe<Scalars['String']['input']>;
  readonly uid?: InputMaybe<Scalars['String']['input']>;
  readonly entities?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  readonly fields?: InputMaybe<ReadonlyArray<GqlFieldInput>>;
  readonly allOf?: InputMaybe<ReadonlyArray<GqlSearchInput>>;
  readonly anyOf?: InputMaybe<ReadonlyArray<GqlSearchInput>>;
  readonly not?: InputMaybe<GqlSearchInput>;
};

export type GqlTextMatch =
  | 'ALL'
  | 'ANY'
  | 'EXACT';

export type GqlFieldInput = {
  readonly name: Scalars['String']['input'];
  readonly value: Scalars['String']['input'];
};

export type GqlProviderOrderInput = {
  readonly by: Scalars['String']['input'];
  readonly descending?: InputMaybe<Scalars['Boolean']['input']>;
};

export type GqlWhereInput = {
  readonly near?: InputMaybe<GqlNearInput>;
  readonly box?: InputMaybe<GqlBoxInput>;
  readonly polygon?: InputMaybe<Scalars['GeoJSON']['input']>;
  readonly area?: InputMaybe<GqlAreaInput>;
  readonly relation?: InputMaybe<GqlSpatialRelation>;
  readonly county?: InputMaybe<Scalars['String']['input']>;
  readonly district?: InputMaybe<Scalars['String']['input']>;
  readonly parish?: InputMaybe<Scalars['String']['input']>;
  readonly place?: InputMaybe<Scalars['String']['input']>;
};

export type GqlAreaInput = {
  readonly geometry: Scalars['GeoJSON']['input'];
  readonly crs?: InputMaybe<GqlCrs>;
  readonly bufferMetres?: InputMaybe<Scalars['Int']['input']>;
};

export type GqlNearInput = {
  readonly point: GqlPointInput;
  readonly metres: Scalars['Int']['input'];
};

export type GqlBoxInput = {
  readonly minX: Scalars['Float']['input'];
  readonly minY: Scalars['Float']['input'];
  readonly maxX: Scalars['Float']['input'];
  readonly maxY: Scalars['Float']['input'];
  readonly crs?: InputMaybe<GqlCrs>;
};

export type GqlCrs =
  | 'BRITISH_GRID'
  | 'IRISH_GRID'
  | 'WGS84';

export type GqlSpatialRelation =
  | 'OVERLAPS'
  | 'WITHIN'
  | 'DOES_NOT_OVERLAP';

export type GqlPointInput =
  { readonly gridRef: Scalars['String']['input']; readonly britishGrid?: never; readonly irishGrid?: never; readonly wgs84?: never; }
  |  { readonly gridRef?: never; readonly britishGrid: GqlGridInput; readonly irishGrid?: never; readonly wgs84?: never; }
  |  { readonly gridRef?: never; readonly britishGrid?: never; readonly irishGrid: GqlGridInput; readonly wgs84?: never; }
  |  { readonly gridRef?: never; readonly britishGrid?: never; readonly irishGrid?: never; readonly wgs84: GqlLatLonInput; };

export type GqlGridInput = {
  readonly easting: Scalars['Float']['input'];
  readonly northing: Scalars['Float']['input'];
};

export type GqlLatLonInput = {
  readonly latitude: Scalars['Float']['input'];
  readonly longitude: Scalars['Float']['input'];
};

export type GqlWhatInput = {
  readonly terms?: InputMaybe<ReadonlyArray<Scalars['String']['input']>>;
  readonly specificType?: InputMaybe<Scalars['String']['input']>;
  readonly text?: InputMaybe<Scalars['String']['input']>;
  readonly grade?: InputMaybe<GqlGrade>;
};

export type GqlGrade =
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

export type GqlWhenInput = {
  readonly period?: InputMaybe<Scalars['String']['input']>;
  readonly from?: InputMaybe<Scalars['Int']['input']>;
  readonly to?: InputMaybe<Scalars['Int']['input']>;
  readonly relation?: InputMaybe<GqlTemporalRelation>;
  readonly listed?: InputMaybe<GqlListingDateInput>;
  readonly dates?: InputMaybe<ReadonlyArray<GqlDateConditionInput>>;
};

export type GqlTemporalRelation =
  | 'OVERLAPS'
  | 'WITHIN';

export type GqlListingDateInput = {
  readonly year: Scalars['Int']['input'];
  readonly month?: InputMaybe<Scalars['Int']['input']>;
};

export type GqlDateConditionInput = {
  readonly target?: InputMaybe<GqlDateTarget>;
  readonly operator: GqlDateOperator;
  readonly date: Scalars['Date']['input'];
};

export type GqlDateTarget =
  | 'COVERAGE'
  | 'LAST_REVISION'
  | 'INGEST'
  | 'METADATA_UPDATE';

export type GqlDateOperator =
  | 'EQUALS'
  | 'DOES_NOT_EQUAL'
  | 'BEFORE'
  | 'ON_OR_BEFORE'
  | 'AFTER'
  | 'ON_OR_AFTER';

export type GqlSearch = {
  readonly __typename?: 'Search';
  readonly id: Scalars['ID']['output'];
  readonly stage: GqlStage;
  readonly expiresAt: Scalars['DateTime']['output'];
  readonly total: Scalars['Int']['output'];
  readonly exact: Scalars['Boolean']['output'];
  readonly notices: ReadonlyArray<Scalars['String']['output']>;
  readonly results: ReadonlyArray<GqlProviderResult>;
  readonly records: GqlRecordConnection;
  readonly record?: Maybe<GqlRecord>;
  readonly facets: ReadonlyArray<GqlFacet>;
  readonly map: GqlSearchMap;
  readonly exportUrl: Scalars['String']['output'];
  readonly numberedOrder: GqlRecordOrder;
};


export type GqlSearchResultsArgs = {
  providers?: InputMaybe<ReadonlyArray<Scalars['ID']['input']>>;
};


export type GqlSearchRecordsArgs = {
  first?: InputMaybe<Scalars['Int']['input']>;
  after?: InputMaybe<Scalars['String']['input']>;
  orderBy?: InputMaybe<GqlRecordOrder>;
  filter?: InputMaybe<ReadonlyArray<GqlFacetFilter>>;
  collapse?: InputMaybe<Scalars['Boolean']['input']>;
};


export type GqlSearchRecordArgs = {
  provider: Scalars['ID']['input'];
  uid: Scalars['ID']['input'];
};


export type GqlSearchFacetsArgs = {
  fields: ReadonlyArray<GqlFacetField>;
  filter?: InputMaybe<ReadonlyArray<GqlFacetFilter>>;
  first?: InputMaybe<Scalars['Int']['input']>;
};


export type GqlSearchMapArgs = {
  filter?: InputMaybe<ReadonlyArray<GqlFacetFilter>>;
};


export type GqlSearchExportUrlArgs = {
  format: GqlExportFormat;
  filter?: InputMaybe<ReadonlyArray<GqlFacetFilter>>;
  collapse?: InputMaybe<Scalars['Boolean']['input']>;
  outlines?: InputMaybe<Scalars['Boolean']['input']>;
  orderBy?: InputMaybe<GqlRecordOrder>;
  numbered?: InputMaybe<Scalars['Boolean']['input']>;
};

export type GqlRecordOrder =
  | 'RELEVANCE'
  | 'TITLE'
  | 'EARLIEST'
  | 'LATEST'
  | 'DISTANCE'
  | 'UPDATED';

export type GqlFacetField =
  | 'PROVIDER'
  | 'TYPE'
  | 'PERIOD'
  | 'COUNTY'
  | 'DISTRICT'
  | 'PARISH'
  | 'GRADE';

export type GqlFacetFilter = {
  readonly field: GqlFacetField;
  readonly values: ReadonlyArray<Scalars['String']['input']>;
};

export type GqlFacet = {
  readonly __typename?: 'Facet';
  readonly field: GqlFacetField;
  readonly values: ReadonlyArray<GqlFacetValue>;
  readonly totalCount: Scalars['Int']['output'];
};

export type GqlFacetValue = {
  readonly __typename?: 'FacetValue';
  readonly value: Scalars['String']['output'];
  readonly label: Scalars['String']['output'];
  readonly count: Scalars['Int']['output'];
  readonly byPosition: Scalars['Int']['output'];
};

export type GqlExportFormat =
  | 'CSV'
  | 'GEOJSON'
  | 'GEOPACKAGE';

export type GqlProviderResult = {
  readonly __typename?: 'ProviderResult';
  readonly provider: GqlProvider;
  readonly status: GqlProviderStatus;
  readonly skipReason?: Maybe<GqlSkipReason>;
  readonly message?: Maybe<Scalars['String']['output']>;
  readonly total?: Maybe<Scalars['Int']['output']>;
  readonly exact: Scalars['Boolean']['output'];
  readonly fetched: Scalars['Int']['output'];
  readonly truncated: Scalars['Boolean']['output'];
  readonly cached: Scalars['Boolean']['output'];
  readonly stale: Scalars['Boolean']['output'];
  readonly harvestedAt?: Maybe<Scalars['String']['output']>;
  readonly elapsedMs?: Maybe<Scalars['Int']['output']>;
  readonly bounds?: Maybe<GqlBox>;
  readonly plan: ReadonlyArray<GqlCriterionPlan>;
  readonly records: GqlRecordConnection;
  readonly html?: Maybe<Scalars['String']['output']>;
};


export type GqlProviderResultRecordsArgs = {
  first?: InputMaybe<Scalars['Int']['input']>;
  after?: InputMaybe<Scalars['String']['input']>;
};


export type GqlProviderResultHtmlArgs = {
  view?: InputMaybe<GqlResultView>;
  page?: InputMaybe<Scalars['Int']['input']>;
};

export type GqlProviderStatus =
  | 'PENDING'
  | 'OK'
  | 'SKIPPED'
  | 'FAILED'
  | 'TIMED_OUT';

export type GqlSkipReason =
  | 'OUTSIDE_COVERAGE'
  | 'CANNOT_SEARCH'
  | 'REGISTERED_ONLY';

export type GqlCriterionPlan = {
  readonly __typename?: 'CriterionPlan';
  readonly criterion: Scalars['String']['output'];
  readonly handling: GqlHandling;
};

export type GqlHandling =
  | 'NATIVE'
  | 'FILTERED'
  | 'APPROXIMATE'
  | 'UNSUPPORTED';

export type GqlResultView =
  | 'TOP_LEVEL'
  | 'APPLICATION';

export type GqlRecordConnection = {
  readonly __typename?: 'RecordConnection';
  readonly nodes: ReadonlyArray<GqlRecord>;
  readonly pageInfo: GqlPageInfo;
  readonly totalCount: Scalars['Int']['output'];
  readonly message?: Maybe<Scalars['String']['output']>;
};

export type GqlPageInfo = {
  readonly __typename?: 'PageInfo';
  readonly hasNextPage: Scalars['Boolean']['output'];
  readonly endCursor?: Maybe<Scalars['String']['output']>;
};

export type GqlRecord = {
  readonly __typename?: 'Record';
  readonly id: Scalars['ID']['output'];
  readonly uid: Scalars['ID']['output'];
  readonly provider: GqlProvider;
  readonly entity?: Maybe<Scalars['String']['output']>;
  readonly title?: Maybe<Scalars['String']['output']>;
  readonly summary?: Maybe<Scalars['String']['output']>;
  readonly types: ReadonlyArray<Scalars['String']['output']>;
  readonly periods: ReadonlyArray<Scalars['String']['output']>;
  readonly years?: Maybe<GqlYearSpan>;
  readonly places: ReadonlyArray<GqlPlaceName>;
  readonly people: ReadonlyArray<Scalars['String']['output']>;
  readonly designation?: Maybe<GqlDesignation>;
  readonly identifiers: ReadonlyArray<GqlField>;
  readonly location?: Maybe<GqlLocation>;
  readonly bounds?: Maybe<GqlBox>;
  readonly geometry?: Maybe<Scalars['GeoJSON']['output']>;
  readonly url?: Maybe<Scalars['String']['output']>;
  readonly images: ReadonlyArray<GqlImage>;
  readonly feedbackUrl?: Maybe<Scalars['String']['output']>;
  readonly rights?: Maybe<Scalars['String']['output']>;
  readonly distance?: Maybe<Scalars['Float']['output']>;
  readonly direction?: Maybe<Scalars['String']['output']>;
  readonly updated?: Maybe<Scalars['Date']['output']>;
  readonly sameAs: ReadonlyArray<GqlRecordLink>;
  readonly detail?: Maybe<GqlRecordDetail>;
};


export type GqlRecordGeometryArgs = {
  crs?: InputMaybe<GqlCrs>;
};

export type GqlRecordLink = {
  readonly __typename?: 'RecordLink';
  readonly record: GqlRecord;
  readonly reason: Scalars['String']['output'];
};

export type GqlRecordDetail = {
  readonly __typename?: 'RecordDetail';
  readonly description?: Maybe<Scalars['String']['output']>;
  readonly sources: ReadonlyArray<Scalars['String']['output']>;
  readonly fields: ReadonlyArray<GqlField>;
  readonly html?: Maybe<Scalars['String']['output']>;
  readonly source?: Maybe<Scalars['String']['output']>;
};


export type GqlRecordDetailSourceArgs = {
  format?: InputMaybe<Scalars['String']['input']>;
};

export type GqlLocation = {
  readonly __typename?: 'Location';
  readonly easting?: Maybe<Scalars['Float']['output']>;
  readonly northing?: Maybe<Scalars['Float']['output']>;
  readonly gridRef?: Maybe<Scalars['String']['output']>;
  readonly irishGridRef?: Maybe<Scalars['String']['output']>;
  readonly localGridRef?: Maybe<Scalars['String']['output']>;
  readonly latitude: Scalars['Float']['output'];
  readonly longitude: Scalars['Float']['output'];
  readonly precision?: Maybe<Scalars['Int']['output']>;
};

export type GqlSearchMap = {
  readonly __typename?: 'SearchMap';
  readonly wmsUrl: Scalars['String']['output'];
  readonly layers: ReadonlyArray<Scalars['String']['output']>;
  readonly tileUrl: Scalars['String']['output'];
  readonly tileJsonUrl: Scalars['String']['output'];
  readonly figureUrl: Scalars['String']['output'];
  readonly bounds?: Maybe<GqlBox>;
  readonly points: Scalars['Int']['output'];
  readonly unlocated: Scalars['Int']['output'];
  readonly complete: Scalars['Boolean']['output'];
};


export type GqlSearchMapTileUrlArgs = {
  grid?: InputMaybe<GqlTileGrid>;
  format?: InputMaybe<GqlTileFormat>;
};


export type GqlSearchMapTileJsonUrlArgs = {
  grid?: InputMaybe<GqlTileGrid>;
  format?: InputMaybe<GqlTileFormat>;
};


export type GqlSearchMapFigureUrlArgs = {
  numbered?: Scalars['Boolean']['input'];
  collapse?: Scalars['Boolean']['input'];
  orderBy?: InputMaybe<GqlRecordOrder>;
  title?: InputMaybe<Scalars['String']['input']>;
};

export type GqlTileGrid =
  | 'BRITISH_GRID'
  | 'WEB_MERCATOR';

export type GqlTileFormat =
  | 'PNG'
  | 'MVT';

export type GqlProvider = {
  readonly __typename?: 'Provider';
  readonly id: Scalars['ID']['output'];
  readonly title: Scalars['String']['output'];
  readonly protocol: Scalars['String']['output'];
  readonly harvestedAt?: Maybe<Scalars['String']['output']>;
  readonly description?: Maybe<Scalars['String']['output']>;
  readonly longDescription?: Maybe<Scalars['String']['output']>;
  readonly group?: Maybe<GqlProviderGroup>;
  readonly country?: Maybe<Scalars['String']['output']>;
  readonly publisher?: Maybe<Scalars['String']['output']>;
  readonly licence?: Maybe<GqlLicence>;
  readonly logo?: Maybe<GqlImage>;
  readonly publisherLogo?: Maybe<GqlImage>;
  readonly url?: Maybe<Scalars['String']['output']>;
  readonly stylesheetUrl?: Maybe<Scalars['String']['output']>;
  readonly colour: Scalars['String']['output'];
  readonly rights?: Maybe<Scalars['String']['output']>;
  readonly fees?: Maybe<Scalars['String']['output']>;
  readonly constraints?: Maybe<Scalars['String']['output']>;
  readonly contacts: ReadonlyArray<GqlContact>;
  readonly registeredOnly: Scalars['Boolean']['output'];
  readonly coverage: GqlCoverage;
  readonly criteria: ReadonlyArray<Scalars['String']['output']>;
  readonly orders: ReadonlyArray<Scalars['String']['output']>;
  readonly formats: ReadonlyArray<Scalars['String']['output']>;
  readonly lists: ReadonlyArray<GqlValueList>;
};

export type GqlLicence = {
  readonly __typename?: 'Licence';
  readonly name: Scalars['String']['output'];
  readonly url?: Maybe<Scalars['String']['output']>;
};

export type GqlProviderGroup =
  | 'STATUTORY'
  | 'LOCAL_RECORDS'
  | 'NATIONAL_ARCHAEOLOGY'
  | 'NATIONAL_IMAGES';

export type GqlContact = {
  readonly __typename?: 'Contact';
  readonly name?: Maybe<Scalars['String']['output']>;
  readonly organisation?: Maybe<Scalars['String']['output']>;
  readonly email?: Maybe<Scalars['String']['output']>;
  readonly phone?: Maybe<Scalars['String']['output']>;
  readonly address?: Maybe<Scalars['String']['output']>;
};

export type GqlThesaurus =
  | 'MONUMENT'
  | 'OBJECT'
  | 'EVIDENCE';

export type GqlTerm = {
  readonly __typename?: 'Term';
  readonly uid: Scalars['ID']['output'];
  readonly label: Scalars['String']['output'];
  readonly thesaurus: GqlThesaurus;
  readonly note?: Maybe<Scalars['String']['output']>;
  readonly broader: ReadonlyArray<GqlTerm>;
  readonly narrower: ReadonlyArray<GqlTerm>;
};

export type GqlPeriod = {
  readonly __typename?: 'Period';
  readonly name: Scalars['String']['output'];
  readonly years?: Maybe<GqlYearSpan>;
};

export type GqlPlaceKind =
  | 'COUNTY'
  | 'DISTRICT'
  | 'PARISH'
  | 'LOCALITY';

export type GqlPlace = {
  readonly __typename?: 'Place';
  readonly id: Scalars['ID']['output'];
  readonly name: Scalars['String']['output'];
  readonly kind: GqlPlaceKind;
  readonly within?: Maybe<GqlPlace>;
};

export type GqlPlaceName = {
  readonly __typename?: 'PlaceName';
  readonly kind: GqlPlaceKind;
  readonly name: Scalars['String']['output'];
};

export type GqlCoverage = {
  readonly __typename?: 'Coverage';
  readonly counties: ReadonlyArray<Scalars['String']['output']>;
  readonly bounds?: Maybe<GqlBox>;
  readonly years?: Maybe<GqlYearSpan>;
};

export type GqlBox = {
  readonly __typename?: 'Box';
  readonly minX: Scalars['Float']['output'];
  readonly minY: Scalars['Float']['output'];
  readonly maxX: Scalars['Float']['output'];
  readonly maxY: Scalars['Float']['output'];
  readonly crs: GqlCrs;
};

export type GqlYearSpan = {
  readonly __typename?: 'YearSpan';
  readonly from?: Maybe<Scalars['Int']['output']>;
  readonly to?: Maybe<Scalars['Int']['output']>;
};

export type GqlDesignation = {
  readonly __typename?: 'Designation';
  readonly grade?: Maybe<GqlGrade>;
  readonly listed?: Maybe<Scalars['Date']['output']>;
};

export type GqlImage = {
  readonly __typename?: 'Image';
  readonly url: Scalars['String']['output'];
  readonly alt?: Maybe<Scalars['String']['output']>;
};

export type GqlField = {
  readonly __typename?: 'Field';
  readonly name: Scalars['String']['output'];
  readonly value: Scalars['String']['output'];
};

export type GqlValueList = {
  readonly __typename?: 'ValueList';
  readonly name: Scalars['String']['output'];
  readonly values: ReadonlyArray<Scalars['String']['output']>;
};

export type WithIndex<TObject> = TObject & Record<string, any>;
export type ResolversObject<TObject> = WithIndex<TObject>;

export type ResolverTypeWrapper<T> = Promise<T> | T;


export type ResolverWithResolve<TResult, TParent, TContext, TArgs> = {
  resolve: ResolverFn<TResult, TParent, TContext, TArgs>;
};
export type Resolver<TResult, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = ResolverFn<TResult, TParent, TContext, TArgs> | ResolverWithResolve<TResult, TParent, TContext, TArgs>;

export type ResolverFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => Promise<TResult> | TResult;

export type SubscriptionSubscribeFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => AsyncIterable<TResult> | Promise<AsyncIterable<TResult>>;

export type SubscriptionResolveFn<TResult, TParent, TContext, TArgs> = (
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;

export interface SubscriptionSubscriberObject<TResult, TKey extends string, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<{ [key in TKey]: TResult }, TParent, TContext, TArgs>;
  resolve?: SubscriptionResolveFn<TResult, { [key in TKey]: TResult }, TContext, TArgs>;
}

export interface SubscriptionResolverObject<TResult, TParent, TContext, TArgs> {
  subscribe: SubscriptionSubscribeFn<any, TParent, TContext, TArgs>;
  resolve: SubscriptionResolveFn<TResult, any, TContext, TArgs>;
}

export type SubscriptionObject<TResult, TKey extends string, TParent, TContext, TArgs> =
  | SubscriptionSubscriberObject<TResult, TKey, TParent, TContext, TArgs>
  | SubscriptionResolverObject<TResult, TParent, TContext, TArgs>;

export type SubscriptionResolver<TResult, TKey extends string, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> =
  | ((...args: any[]) => SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>)
  | SubscriptionObject<TResult, TKey, TParent, TContext, TArgs>;

export type TypeResolveFn<TTypes, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (
  parent: TParent,
  context: TContext,
  info: GraphQLResolveInfo
) => Maybe<TTypes> | Promise<Maybe<TTypes>>;

export type IsTypeOfResolverFn<T = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>> = (obj: T, context: TContext, info: GraphQLResolveInfo) => boolean | Promise<boolean>;

export type NextResolverFn<T> = () => Promise<T>;

export type DirectiveResolverFn<TResult = Record<PropertyKey, never>, TParent = Record<PropertyKey, never>, TContext = Record<PropertyKey, never>, TArgs = Record<PropertyKey, never>> = (
  next: NextResolverFn<TResult>,
  parent: TParent,
  args: TArgs,
  context: TContext,
  info: GraphQLResolveInfo
) => TResult | Promise<TResult>;





/** Mapping between all available schema types and the resolvers types */
export type GqlResolversTypes = ResolversObject<{
  Query: ResolverTypeWrapper<Record<PropertyKey, never>>;
  ID: ResolverTypeWrapper<Scalars['ID']['output']>;
  Int: ResolverTypeWrapper<Scalars['Int']['output']>;
  Boolean: ResolverTypeWrapper<Scalars['Boolean']['output']>;
  String: ResolverTypeWrapper<Scalars['String']['output']>;
  Subscription: ResolverTypeWrapper<Record<PropertyKey, never>>;
  Stage: GqlStage;
  SearchInput: GqlSearchInput;
  TextMatch: GqlTextMatch;
  FieldInput: GqlFieldInput;
  ProviderOrderInput: GqlProviderOrderInput;
  WhereInput: GqlWhereInput;
  AreaInput: GqlAreaInput;
  NearInput: GqlNearInput;
  BoxInput: GqlBoxInput;
  Float: ResolverTypeWrapper<Scalars['Float']['output']>;
  Crs: GqlCrs;
  SpatialRelation: GqlSpatialRelation;
  PointInput: GqlPointInput;
  GridInput: GqlGridInput;
  LatLonInput: GqlLatLonInput;
  WhatInput: GqlWhatInput;
  Grade: GqlGrade;
  WhenInput: GqlWhenInput;
  TemporalRelation: GqlTemporalRelation;
  ListingDateInput: GqlListingDateInput;
  DateConditionInput: GqlDateConditionInput;
  DateTarget: GqlDateTarget;
  DateOperator: GqlDateOperator;
  Search: ResolverTypeWrapper<SearchModel>;
  RecordOrder: GqlRecordOrder;
  FacetField: GqlFacetField;
  FacetFilter: GqlFacetFilter;
  Facet: ResolverTypeWrapper<GqlFacet>;
  FacetValue: ResolverTypeWrapper<GqlFacetValue>;
  ExportFormat: GqlExportFormat;
  ProviderResult: ResolverTypeWrapper<ProviderResultModel>;
  ProviderStatus: GqlProviderStatus;
  SkipReason: GqlSkipReason;
  CriterionPlan: ResolverTypeWrapper<GqlCriterionPlan>;
  Handling: GqlHandling;
  ResultView: GqlResultView;
  RecordConnection: ResolverTypeWrapper<RecordConnectionModel>;
  PageInfo: ResolverTypeWrapper<GqlPageInfo>;
  Record: ResolverTypeWrapper<RecordModel>;
  RecordLink: ResolverTypeWrapper<Omit<GqlRecordLink, 'record'> & { record: GqlResolversTypes['Record'] }>;
  RecordDetail: ResolverTypeWrapper<RecordDetailModel>;
  Location: ResolverTypeWrapper<LocationModel>;
  SearchMap: ResolverTypeWrapper<SearchMapModel>;
  TileGrid: GqlTileGrid;
  TileFormat: GqlTileFormat;
  Provider: ResolverTypeWrapper<ProviderModel>;
  Licence: ResolverTypeWrapper<GqlLicence>;
  ProviderGroup: GqlProviderGroup;
  Contact: ResolverTypeWrapper<GqlContact>;
  Thesaurus: GqlThesaurus;
  Term: ResolverTypeWrapper<TermModel>;
  Period: ResolverTypeWrapper<GqlPeriod>;
  PlaceKind: GqlPlaceKind;
  Place: ResolverTypeWrapper<PlaceModel>;
  PlaceName: ResolverTypeWrapper<GqlPlaceName>;
  Coverage: ResolverTypeWrapper<CoverageModel>;
  Box: ResolverTypeWrapper<GqlBox>;
  YearSpan: ResolverTypeWrapper<GqlYearSpan>;
  Designation: ResolverTypeWrapper<GqlDesignation>;
  Image: ResolverTypeWrapper<GqlImage>;
  Field: ResolverTypeWrapper<GqlField>;
  ValueList: ResolverTypeWrapper<GqlValueList>;
  Date: ResolverTypeWrapper<Scalars['Date']['output']>;
  DateTime: ResolverTypeWrapper<Scalars['DateTime']['output']>;
  GeoJSON: ResolverTypeWrapper<Scalars['GeoJSON']['output']>;
}>;

/** Mapping between all available schema types and the resolvers parents */
export type GqlResolversParentTypes = ResolversObject<{
  Query: Record<PropertyKey, never>;
  ID: Scalars['ID']['output'];
  Int: Scalars['Int']['output'];
  Boolean: Scalars['Boolean']['output'];
  String: Scalars['String']['output'];
  Subscription: Record<PropertyKey, never>;
  SearchInput: GqlSearchInput;
  FieldInput: GqlFieldInput;
  ProviderOrderInput: GqlProviderOrderInput;
  WhereInput: GqlWhereInput;
  AreaInput: GqlAreaInput;
  NearInput: GqlNearInput;
  BoxInput: GqlBoxInput;
  Float: Scalars['Float']['output'];
  PointInput: GqlPointInput;
  GridInput: GqlGridInput;
  LatLonInput: GqlLatLonInput;
  WhatInput: GqlWhatInput;
  WhenInput: GqlWhenInput;
  ListingDateInput: GqlListingDateInput;
  DateConditionInput: GqlDateConditionInput;
  Search: SearchModel;
  FacetFilter: GqlFacetFilter;
  Facet: GqlFacet;
  FacetValue: GqlFacetValue;
  ProviderResult: ProviderResultModel;
  CriterionPlan: GqlCriterionPlan;
  RecordConnection: RecordConnectionModel;
  PageInfo: GqlPageInfo;
  Record: RecordModel;
  RecordLink: Omit<GqlRecordLink, 'record'> & { record: GqlResolversParentTypes['Record'] };
  RecordDetail: RecordDetailModel;
  Location: LocationModel;
  SearchMap: SearchMapModel;
  Provider: ProviderModel;
  Licence: GqlLicence;
  Contact: GqlContact;
  Term: TermModel;
  Period: GqlPeriod;
  Place: PlaceModel;
  PlaceName: GqlPlaceName;
  Coverage: CoverageModel;
  Box: GqlBox;
  YearSpan: GqlYearSpan;
  Designation: GqlDesignation;
  Image: GqlImage;
  Field: GqlField;
  ValueList: GqlValueList;
  Date: Scalars['Date']['output'];
  DateTime: Scalars['DateTime']['output'];
  GeoJSON: Scalars['GeoJSON']['output'];
}>;

export type GqlQueryResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Query'] = GqlResolversParentTypes['Query']> = ResolversObject<{
  search?: Resolver<GqlResolversTypes['Search'], ParentType, ContextType, RequireFields<GqlQuerySearchArgs, 'query' | 'until' | 'live'>>;
  session?: Resolver<Maybe<GqlResolversTypes['Search']>, ParentType, ContextType, RequireFields<GqlQuerySessionArgs, 'id' | 'until'>>;
  record?: Resolver<Maybe<GqlResolversTypes['Record']>, ParentType, ContextType, RequireFields<GqlQueryRecordArgs, 'provider' | 'uid'>>;
  providers?: Resolver<ReadonlyArray<GqlResolversTypes['Provider']>, ParentType, ContextType, Partial<GqlQueryProvidersArgs>>;
  provider?: Resolver<Maybe<GqlResolversTypes['Provider']>, ParentType, ContextType, RequireFields<GqlQueryProviderArgs, 'id'>>;
  terms?: Resolver<ReadonlyArray<GqlResolversTypes['Term']>, ParentType, ContextType, RequireFields<GqlQueryTermsArgs, 'first'>>;
  periods?: Resolver<ReadonlyArray<GqlResolversTypes['Period']>, ParentType, ContextType>;
  places?: Resolver<ReadonlyArray<GqlResolversTypes['Place']>, ParentType, ContextType, RequireFields<GqlQueryPlacesArgs, 'first'>>;
  locate?: Resolver<GqlResolversTypes['Location'], ParentType, ContextType, RequireFields<GqlQueryLocateArgs, 'point'>>;
}>;

export type GqlSubscriptionResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Subscription'] = GqlResolversParentTypes['Subscription']> = ResolversObject<{
  searchProgress?: SubscriptionResolver<GqlResolversTypes['Search'], "searchProgress", ParentType, ContextType, RequireFields<GqlSubscriptionSearchProgressArgs, 'id' | 'until'>>;
}>;

export type GqlSearchResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Search'] = GqlResolversParentTypes['Search']> = ResolversObject<{
  id?: Resolver<GqlResolversTypes['ID'], ParentType, ContextType>;
  stage?: Resolver<GqlResolversTypes['Stage'], ParentType, ContextType>;
  expiresAt?: Resolver<GqlResolversTypes['DateTime'], ParentType, ContextType>;
  total?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
  exact?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
  notices?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  results?: Resolver<ReadonlyArray<GqlResolversTypes['ProviderResult']>, ParentType, ContextType, Partial<GqlSearchResultsArgs>>;
  records?: Resolver<GqlResolversTypes['RecordConnection'], ParentType, ContextType, RequireFields<GqlSearchRecordsArgs, 'first' | 'orderBy' | 'collapse'>>;
  record?: Resolver<Maybe<GqlResolversTypes['Record']>, ParentType, ContextType, RequireFields<GqlSearchRecordArgs, 'provider' | 'uid'>>;
  facets?: Resolver<ReadonlyArray<GqlResolversTypes['Facet']>, ParentType, ContextType, RequireFields<GqlSearchFacetsArgs, 'fields' | 'first'>>;
  map?: Resolver<GqlResolversTypes['SearchMap'], ParentType, ContextType, Partial<GqlSearchMapArgs>>;
  exportUrl?: Resolver<GqlResolversTypes['String'], ParentType, ContextType, RequireFields<GqlSearchExportUrlArgs, 'format' | 'collapse' | 'outlines' | 'numbered'>>;
  numberedOrder?: Resolver<GqlResolversTypes['RecordOrder'], ParentType, ContextType>;
}>;

export type GqlFacetResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Facet'] = GqlResolversParentTypes['Facet']> = ResolversObject<{
  field?: Resolver<GqlResolversTypes['FacetField'], ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<GqlResolversTypes['FacetValue']>, ParentType, ContextType>;
  totalCount?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
}>;

export type GqlFacetValueResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['FacetValue'] = GqlResolversParentTypes['FacetValue']> = ResolversObject<{
  value?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  label?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  count?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
  byPosition?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
}>;

export type GqlProviderResultResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['ProviderResult'] = GqlResolversParentTypes['ProviderResult']> = ResolversObject<{
  provider?: Resolver<GqlResolversTypes['Provider'], ParentType, ContextType>;
  status?: Resolver<GqlResolversTypes['ProviderStatus'], ParentType, ContextType>;
  skipReason?: Resolver<Maybe<GqlResolversTypes['SkipReason']>, ParentType, ContextType>;
  message?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  total?: Resolver<Maybe<GqlResolversTypes['Int']>, ParentType, ContextType>;
  exact?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
  fetched?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
  truncated?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
  cached?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
  stale?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
  harvestedAt?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  elapsedMs?: Resolver<Maybe<GqlResolversTypes['Int']>, ParentType, ContextType>;
  bounds?: Resolver<Maybe<GqlResolversTypes['Box']>, ParentType, ContextType>;
  plan?: Resolver<ReadonlyArray<GqlResolversTypes['CriterionPlan']>, ParentType, ContextType>;
  records?: Resolver<GqlResolversTypes['RecordConnection'], ParentType, ContextType, Partial<GqlProviderResultRecordsArgs>>;
  html?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType, RequireFields<GqlProviderResultHtmlArgs, 'view' | 'page'>>;
}>;

export type GqlCriterionPlanResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['CriterionPlan'] = GqlResolversParentTypes['CriterionPlan']> = ResolversObject<{
  criterion?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  handling?: Resolver<GqlResolversTypes['Handling'], ParentType, ContextType>;
}>;

export type GqlRecordConnectionResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['RecordConnection'] = GqlResolversParentTypes['RecordConnection']> = ResolversObject<{
  nodes?: Resolver<ReadonlyArray<GqlResolversTypes['Record']>, ParentType, ContextType>;
  pageInfo?: Resolver<GqlResolversTypes['PageInfo'], ParentType, ContextType>;
  totalCount?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
  message?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
}>;

export type GqlPageInfoResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['PageInfo'] = GqlResolversParentTypes['PageInfo']> = ResolversObject<{
  hasNextPage?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
  endCursor?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
}>;

export type GqlRecordResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Record'] = GqlResolversParentTypes['Record']> = ResolversObject<{
  id?: Resolver<GqlResolversTypes['ID'], ParentType, ContextType>;
  uid?: Resolver<GqlResolversTypes['ID'], ParentType, ContextType>;
  provider?: Resolver<GqlResolversTypes['Provider'], ParentType, ContextType>;
  entity?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  title?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  summary?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  types?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  periods?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  years?: Resolver<Maybe<GqlResolversTypes['YearSpan']>, ParentType, ContextType>;
  places?: Resolver<ReadonlyArray<GqlResolversTypes['PlaceName']>, ParentType, ContextType>;
  people?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  designation?: Resolver<Maybe<GqlResolversTypes['Designation']>, ParentType, ContextType>;
  identifiers?: Resolver<ReadonlyArray<GqlResolversTypes['Field']>, ParentType, ContextType>;
  location?: Resolver<Maybe<GqlResolversTypes['Location']>, ParentType, ContextType>;
  bounds?: Resolver<Maybe<GqlResolversTypes['Box']>, ParentType, ContextType>;
  geometry?: Resolver<Maybe<GqlResolversTypes['GeoJSON']>, ParentType, ContextType, RequireFields<GqlRecordGeometryArgs, 'crs'>>;
  url?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  images?: Resolver<ReadonlyArray<GqlResolversTypes['Image']>, ParentType, ContextType>;
  feedbackUrl?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  rights?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  distance?: Resolver<Maybe<GqlResolversTypes['Float']>, ParentType, ContextType>;
  direction?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  updated?: Resolver<Maybe<GqlResolversTypes['Date']>, ParentType, ContextType>;
  sameAs?: Resolver<ReadonlyArray<GqlResolversTypes['RecordLink']>, ParentType, ContextType>;
  detail?: Resolver<Maybe<GqlResolversTypes['RecordDetail']>, ParentType, ContextType>;
}>;

export type GqlRecordLinkResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['RecordLink'] = GqlResolversParentTypes['RecordLink']> = ResolversObject<{
  record?: Resolver<GqlResolversTypes['Record'], ParentType, ContextType>;
  reason?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
}>;

export type GqlRecordDetailResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['RecordDetail'] = GqlResolversParentTypes['RecordDetail']> = ResolversObject<{
  description?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  sources?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  fields?: Resolver<ReadonlyArray<GqlResolversTypes['Field']>, ParentType, ContextType>;
  html?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  source?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType, Partial<GqlRecordDetailSourceArgs>>;
}>;

export type GqlLocationResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Location'] = GqlResolversParentTypes['Location']> = ResolversObject<{
  easting?: Resolver<Maybe<GqlResolversTypes['Float']>, ParentType, ContextType>;
  northing?: Resolver<Maybe<GqlResolversTypes['Float']>, ParentType, ContextType>;
  gridRef?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  irishGridRef?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  localGridRef?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  latitude?: Resolver<GqlResolversTypes['Float'], ParentType, ContextType>;
  longitude?: Resolver<GqlResolversTypes['Float'], ParentType, ContextType>;
  precision?: Resolver<Maybe<GqlResolversTypes['Int']>, ParentType, ContextType>;
}>;

export type GqlSearchMapResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['SearchMap'] = GqlResolversParentTypes['SearchMap']> = ResolversObject<{
  wmsUrl?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  layers?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  tileUrl?: Resolver<GqlResolversTypes['String'], ParentType, ContextType, RequireFields<GqlSearchMapTileUrlArgs, 'grid' | 'format'>>;
  tileJsonUrl?: Resolver<GqlResolversTypes['String'], ParentType, ContextType, RequireFields<GqlSearchMapTileJsonUrlArgs, 'grid' | 'format'>>;
  figureUrl?: Resolver<GqlResolversTypes['String'], ParentType, ContextType, RequireFields<GqlSearchMapFigureUrlArgs, 'numbered' | 'collapse'>>;
  bounds?: Resolver<Maybe<GqlResolversTypes['Box']>, ParentType, ContextType>;
  points?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
  unlocated?: Resolver<GqlResolversTypes['Int'], ParentType, ContextType>;
  complete?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
}>;

export type GqlProviderResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Provider'] = GqlResolversParentTypes['Provider']> = ResolversObject<{
  id?: Resolver<GqlResolversTypes['ID'], ParentType, ContextType>;
  title?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  protocol?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  harvestedAt?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  description?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  longDescription?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  group?: Resolver<Maybe<GqlResolversTypes['ProviderGroup']>, ParentType, ContextType>;
  country?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  publisher?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  licence?: Resolver<Maybe<GqlResolversTypes['Licence']>, ParentType, ContextType>;
  logo?: Resolver<Maybe<GqlResolversTypes['Image']>, ParentType, ContextType>;
  publisherLogo?: Resolver<Maybe<GqlResolversTypes['Image']>, ParentType, ContextType>;
  url?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  stylesheetUrl?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  colour?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  rights?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  fees?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  constraints?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  contacts?: Resolver<ReadonlyArray<GqlResolversTypes['Contact']>, ParentType, ContextType>;
  registeredOnly?: Resolver<GqlResolversTypes['Boolean'], ParentType, ContextType>;
  coverage?: Resolver<GqlResolversTypes['Coverage'], ParentType, ContextType>;
  criteria?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  orders?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  formats?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  lists?: Resolver<ReadonlyArray<GqlResolversTypes['ValueList']>, ParentType, ContextType>;
}>;

export type GqlLicenceResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Licence'] = GqlResolversParentTypes['Licence']> = ResolversObject<{
  name?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  url?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
}>;

export type GqlContactResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Contact'] = GqlResolversParentTypes['Contact']> = ResolversObject<{
  name?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  organisation?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  email?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  phone?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  address?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
}>;

export type GqlTermResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Term'] = GqlResolversParentTypes['Term']> = ResolversObject<{
  uid?: Resolver<GqlResolversTypes['ID'], ParentType, ContextType>;
  label?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  thesaurus?: Resolver<GqlResolversTypes['Thesaurus'], ParentType, ContextType>;
  note?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
  broader?: Resolver<ReadonlyArray<GqlResolversTypes['Term']>, ParentType, ContextType>;
  narrower?: Resolver<ReadonlyArray<GqlResolversTypes['Term']>, ParentType, ContextType>;
}>;

export type GqlPeriodResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Period'] = GqlResolversParentTypes['Period']> = ResolversObject<{
  name?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  years?: Resolver<Maybe<GqlResolversTypes['YearSpan']>, ParentType, ContextType>;
}>;

export type GqlPlaceResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Place'] = GqlResolversParentTypes['Place']> = ResolversObject<{
  id?: Resolver<GqlResolversTypes['ID'], ParentType, ContextType>;
  name?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  kind?: Resolver<GqlResolversTypes['PlaceKind'], ParentType, ContextType>;
  within?: Resolver<Maybe<GqlResolversTypes['Place']>, ParentType, ContextType>;
}>;

export type GqlPlaceNameResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['PlaceName'] = GqlResolversParentTypes['PlaceName']> = ResolversObject<{
  kind?: Resolver<GqlResolversTypes['PlaceKind'], ParentType, ContextType>;
  name?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
}>;

export type GqlCoverageResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Coverage'] = GqlResolversParentTypes['Coverage']> = ResolversObject<{
  counties?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
  bounds?: Resolver<Maybe<GqlResolversTypes['Box']>, ParentType, ContextType>;
  years?: Resolver<Maybe<GqlResolversTypes['YearSpan']>, ParentType, ContextType>;
}>;

export type GqlBoxResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Box'] = GqlResolversParentTypes['Box']> = ResolversObject<{
  minX?: Resolver<GqlResolversTypes['Float'], ParentType, ContextType>;
  minY?: Resolver<GqlResolversTypes['Float'], ParentType, ContextType>;
  maxX?: Resolver<GqlResolversTypes['Float'], ParentType, ContextType>;
  maxY?: Resolver<GqlResolversTypes['Float'], ParentType, ContextType>;
  crs?: Resolver<GqlResolversTypes['Crs'], ParentType, ContextType>;
}>;

export type GqlYearSpanResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['YearSpan'] = GqlResolversParentTypes['YearSpan']> = ResolversObject<{
  from?: Resolver<Maybe<GqlResolversTypes['Int']>, ParentType, ContextType>;
  to?: Resolver<Maybe<GqlResolversTypes['Int']>, ParentType, ContextType>;
}>;

export type GqlDesignationResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Designation'] = GqlResolversParentTypes['Designation']> = ResolversObject<{
  grade?: Resolver<Maybe<GqlResolversTypes['Grade']>, ParentType, ContextType>;
  listed?: Resolver<Maybe<GqlResolversTypes['Date']>, ParentType, ContextType>;
}>;

export type GqlImageResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Image'] = GqlResolversParentTypes['Image']> = ResolversObject<{
  url?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  alt?: Resolver<Maybe<GqlResolversTypes['String']>, ParentType, ContextType>;
}>;

export type GqlFieldResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['Field'] = GqlResolversParentTypes['Field']> = ResolversObject<{
  name?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  value?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
}>;

export type GqlValueListResolvers<ContextType = Context, ParentType extends GqlResolversParentTypes['ValueList'] = GqlResolversParentTypes['ValueList']> = ResolversObject<{
  name?: Resolver<GqlResolversTypes['String'], ParentType, ContextType>;
  values?: Resolver<ReadonlyArray<GqlResolversTypes['String']>, ParentType, ContextType>;
}>;

export interface GqlDateScalarConfig extends GraphQLScalarTypeConfig<GqlResolversTypes['Date'], any> {
  name: 'Date';
}

export interface GqlDateTimeScalarConfig extends GraphQLScalarTypeConfig<GqlResolversTypes['DateTime'], any> {
  name: 'DateTime';
}

export interface GqlGeoJsonScalarConfig extends GraphQLScalarTypeConfig<GqlResolversTypes['GeoJSON'], any> {
  name: 'GeoJSON';
}

export type GqlResolvers<ContextType = Context> = ResolversObject<{
  Query?: GqlQueryResolvers<ContextType>;
  Subscription?: GqlSubscriptionResolvers<ContextType>;
  Search?: GqlSearchResolvers<ContextType>;
  Facet?: GqlFacetResolvers<ContextType>;
  FacetValue?: GqlFacetValueResolvers<ContextType>;
  ProviderResult?: GqlProviderResultResolvers<ContextType>;
  CriterionPlan?: GqlCriterionPlanResolvers<ContextType>;
  RecordConnection?: GqlRecordConnectionResolvers<ContextType>;
  PageInfo?: GqlPageInfoResolvers<ContextType>;
  Record?: GqlRecordResolvers<ContextType>;
  RecordLink?: GqlRecordLinkResolvers<ContextType>;
  RecordDetail?: GqlRecordDetailResolvers<ContextType>;
  Location?: GqlLocationResolvers<ContextType>;
  SearchMap?: GqlSearchMapResolvers<ContextType>;
  Provider?: GqlProviderResolvers<ContextType>;
  Licence?: GqlLicenceResolvers<ContextType>;
  Contact?: GqlContactResolvers<ContextType>;
  Term?: GqlTermResolvers<ContextType>;
  Period?: GqlPeriodResolvers<ContextType>;
  Place?: GqlPlaceResolvers<ContextType>;
  PlaceName?: GqlPlaceNameResolvers<ContextType>;
  Coverage?: GqlCoverageResolvers<ContextType>;
  Box?: GqlBoxResolvers<ContextType>;
  YearSpan?: GqlYearSpanResolvers<ContextType>;
  Designation?: GqlDesignationResolvers<ContextType>;
  Image?: GqlImageResolvers<ContextType>;
  Field?: GqlFieldResolvers<ContextType>;
  ValueList?: GqlValueListResolvers<ContextType>;
  Date?: GraphQLScalarType;
  DateTime?: GraphQLScalarType;
  GeoJSON?: GraphQLScalarType;
}>;

