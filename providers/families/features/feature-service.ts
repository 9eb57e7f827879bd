// What a protocol must supply to be searched as a table of map features. ArcGIS, OGC API Features and WFS each
// implement `Layer`, and feature-provider.ts does the rest.
import type { Row } from '../../../core/columns/column-mapping.ts';
import type { Box } from '../../../core/geo/box.ts';
import type { Crs } from '../../../core/geo/crs.ts';
import type { Page, PageRequest, Profile } from '../../provider.ts';
import type { Syntax } from './syntax.ts';

/** A remote table of features. `FeatureProvider` makes a provider of one. */
export interface FeatureService {
  describe(signal: AbortSignal): Promise<Layer>;
  close(): Promise<void>;
}

/** What a service says of its table, and how to read it. */
export interface Layer {
  readonly profile: Profile;
  readonly columns: readonly Column[];
  /** Some features, by which to recognise the columns. */
  readonly sample: readonly Feature[];
  /** The sample is known to be every feature that there is. */
  readonly isSampledWhole?: boolean;
  readonly hasGeometry: boolean;
  readonly extent?: Box;
  /** The system in which it takes a box. */
  readonly crs: Box['crs'];
  /** False if it would misread a box, so that areas must be filtered for. */
  readonly takesBoxes: boolean;
  /** A box also finds the features that have no geometry. */
  readonly includesUnlocated?: boolean;
  /** Whether it both sends and compares times in UTC. */
  readonly keepsUtc: boolean;
  readonly dialect: Dialect;
  readonly maxPageSize?: number;
  page(selection: Selection, place: PagePlace, signal: AbortSignal): Promise<FeaturePage>;
  /** The first few features of a selection, for a trial. */
  first(selection: Selection, count: number, signal: AbortSignal): Promise<readonly Feature[]>;
  /** The feature with this id of the service's own. */
  feature(id: string, signal: AbortSignal): Promise<Feature | undefined>;
}

export interface Column {
  readonly name: string;
  /** How a condition names it. Absent when the service cannot filter on it. */
  readonly identifier?: string;
  readonly type?: 'text' | 'number' | 'date' | 'timestamp' | 'guid';
  /** For a column that stores codes, and shows their names. */
  readonly codes?: readonly { readonly code: string | number; readonly name: string }[];
}

/** Where the services' languages for conditions differ. */
export interface Dialect {
  /** By default that of SQL, which CQL2 shares. */
  readonly syntax?: Syntax;
  /** A match that ignores case, if the service has one. The pattern is in capitals, and needs no escaping. */
  readonly like?: (identifier: string, pattern: string) => string;
  /** The start of a day as a literal. */
  readonly day: (day: string, type: 'date' | 'timestamp') => string;
  /** The longest condition that a request can carry. */
  readonly maxLength: number;
}

/** What a service can be trusted to do, beyond finding a superset of the matches for words and areas. */
export interface Abilities {
  /** Whether it finds listing dates to the day, or to within a day. Absent if it cannot compare them. */
  readonly dates?: 'exact' | 'wider';
  /** Every value that its grade column may hold. */
  readonly grades?: readonly string[];
  /** It finds just what touches a box on the British grid. */
  readonly boxes?: boolean;
}

export interface Feature {
  readonly id?: string;
  /** With codes and dates already made readable. */
  readonly row: Row;
  /** GeoJSON, in `crs` if that is known. */
  readonly geometry?: unknown;
  readonly crs?: Crs;
  /** As the service sent it: parsed JSON, or the text of its XML. */
  readonly source: unknown;
}

/** Which features to fetch. An empty selection means all of them. */
export interface Selection {
  readonly where?: string;
  readonly box?: Box;
  /** Just this feature, for `Layer.feature` to fetch. */
  readonly id?: string;
}

export type PagePlace = Pick<PageRequest, 'token' | 'offset' | 'count' | 'cursor' | 'beginsEarly'>;

export interface FeaturePage extends Pick<
  Page,
  'total' | 'unreadable' | 'cursor' | 'goesByOffset' | 'last' | 'caveats'
> {
  readonly features: readonly Feature[];
}

export const SAMPLE_SIZE = 100;
