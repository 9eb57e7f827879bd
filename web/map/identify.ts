import type { Coordinate } from 'ol/coordinate.js';
import { ApiError } from '../api/request.ts';
import type { MapStyle } from './search-map.ts';

export interface Findings {
  /** How many records lie there, of which `features` are the nearest. */
  readonly numberMatched: number;
  readonly features: readonly { readonly id: string; readonly properties: Found }[];
}

export interface Found {
  readonly provider: string;
  readonly providerTitle: string;
  readonly uid: string;
  readonly title?: string;
  readonly easting?: number;
  readonly northing?: number;
}

export interface Probe {
  readonly position: Coordinate;
  /** Metres to a pixel. */
  readonly resolution: number;
  readonly style: MapStyle;
}

/** In pixels. Odd, so that one of them is the middle. */
const SIDE = 101;
const MOST_RECORDS = 10;

/** What is drawn at a point, by WMS GetFeatureInfo on a small picture around it. */
export async function identify(wms: string, probe: Probe, signal: AbortSignal): Promise<Findings> {
  const [x = 0, y = 0] = probe.position;
  const half = (probe.resolution * SIDE) / 2;
  const parameters = new URLSearchParams({
    SERVICE: 'WMS',
    VERSION: '1.3.0',
    REQUEST: 'GetFeatureInfo',
    LAYERS: 'results',
    QUERY_LAYERS: 'results',
    STYLES: probe.style,
    CRS: 'EPSG:27700',
    BBOX: [x - half, y - half, x + half, y + half].join(),
    WIDTH: String(SIDE),
    HEIGHT: String(SIDE),
    I: String((SIDE - 1) / 2),
    J: String((SIDE - 1) / 2),
    INFO_FORMAT: 'application/json',
    FEATURE_COUNT: String(MOST_RECORDS),
  });
  // A service exception is XML, so it fails here too.
  return fetch(`${wms}?${parameters.toString()}`, { signal })
    .then((response): Promise<Findings> => response.json())
    .catch(() => {
      throw new ApiError('The map could not say what is here.');
    });
}
