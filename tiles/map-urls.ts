export type TileGridName = 'BRITISH_GRID' | 'WEB_MERCATOR';
export type TileFormatName = 'PNG' | 'MVT';

/** Each grid as a path names it. */
export const GRID_PATHS = { BRITISH_GRID: '27700', WEB_MERCATOR: '3857' } as const;

export const RESULTS_LAYER = 'results';
export const RECORD_LAYER = 'record';
export const BASE_LAYER = 'basemap';
export const AREA_LAYER = 'area';

export function providerLayer(providerId: string): string {
  return `${RESULTS_LAYER}_${providerId}`;
}

/** The WMS layers of a session over some providers. `area` is listed only if the search has one. */
export function layerNames(providerIds: readonly string[], hasArea: boolean): string[] {
  return [
    RESULTS_LAYER,
    ...providerIds.map(providerLayer),
    RECORD_LAYER,
    BASE_LAYER,
    ...(hasArea ? [AREA_LAYER] : []),
  ];
}

/** A WMS address that any client can add its own parameters to. `base` is the public URL of the site. */
export function wmsUrl(base: string, sessionId?: string): string {
  return sessionId === undefined ? join(base, 'wms') : join(base, 'wms', sessionId);
}

/** An XYZ template. Add `?layers=` or `?style=` to choose other than every result as points. */
export function tileUrl(base: string, sessionId: string, grid: TileGridName, format: TileFormatName): string {
  return `${join(base, 'tiles', sessionId, GRID_PATHS[grid])}/{z}/{x}/{y}.${format.toLowerCase()}`;
}

export function tileJsonUrl(
  base: string,
  sessionId: string,
  grid: TileGridName,
  format: TileFormatName,
): string {
  return `${join(base, 'tiles', sessionId, GRID_PATHS[grid])}/${format.toLowerCase()}.json`;
}

function join(base: string, ...segments: string[]): string {
  return [base.replace(/\/+$/, ''), ...segments.map(encodeURIComponent)].join('/');
}
