// What the `area`, `crs` and `buffer` of a search mean: a site, and the ground within some distance of it.
import type { AreaInput, Crs } from '../api/generated.ts';
import { ApiError } from '../api/request.ts';
import { findSite, isKeptInTab, keepSite } from '../site/kept-sites.ts';
import { isSystem, SYSTEMS, toGeoJson, type Shape, type System } from '../site/shape.ts';
import { DEFAULT_BUFFER, type Criteria } from './criteria.ts';

const DEFAULT_SYSTEM: System = 'british';
const API_SYSTEMS: Readonly<Record<Exclude<System, 'itm'>, Crs>> = {
  british: 'BRITISH_GRID',
  irish: 'IRISH_GRID',
  wgs84: 'WGS84',
};
/** The API takes Irish Transverse Mercator only from the GeoJSON's own `crs` member. */
const ITM_MEMBER = { type: 'name', properties: { name: 'EPSG:2157' } };

const NOT_IN_TAB =
  'This link does not carry its site, which was too large for it, so nothing has been searched. ' +
  'Open Study area, and choose the site’s file again.';
const DAMAGED =
  'This link’s site is missing or damaged, so nothing has been searched. The link may have been cut short. ' +
  'Copy the whole of it, or open Study area and give the site again.';

/** The API's advice is for a programmer. Each is paired with what a visitor can do about the same fault. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/Add crs: .*/, 'Under Study area, set its co-ordinates to the grid that they are on.'],
  [/Use crs: .*/, 'Under Study area, set its co-ordinates to degrees.'],
  [/GeoJSON puts longitude first\./, 'Save the file again with longitude first.'],
  // The API counts its way through the GeoJSON that the page sent, which is not laid out as the visitor's file is.
  [/geometries\[\S+ is (.*?)\. Give valid .*/, 'it has $1. Mend the file in a GIS.'],
  [/Give valid GeoJSON .*/, 'Draw it again, or mend the file in a GIS.'],
  [/Leave out bufferMetres\./, 'Under Study area, set the buffer to 0.'],
  [/^The request is larger than .*/, 'The site has too many vertices to send. Simplify it in a GIS.'],
];

/** The changes that make a shape the search's site. A search has one area, so any circle or box goes. */
export function withSite(shape: Shape, system: System = DEFAULT_SYSTEM): Criteria {
  return { area: keepSite(shape), ...withSystem(system), near: '', box: '' };
}

export function withSystem(system: string): Criteria {
  return { crs: system === DEFAULT_SYSTEM ? '' : system };
}

export function systemOf({ crs = '' }: Criteria): string {
  return crs === '' ? DEFAULT_SYSTEM : crs;
}

/** Whole metres, from "500", "1,000 m" or "1.5 km". A blank is no buffer. Undefined if it is not a distance. */
export function bufferOf({ buffer = DEFAULT_BUFFER }: Criteria): number | undefined {
  if (buffer.trim() === '') return 0;
  const [, number, unit] =
    /^(\d{1,6}(?:\.\d+)?)\s*(k?m)?$/i.exec(buffer.trim().replace(/,(?=\d{3}\b)/, '')) ?? [];
  return number ? Math.round(Number(number) * (unit?.toLowerCase() === 'km' ? 1000 : 1)) : undefined;
}

/** @throws ApiError if any part cannot be read, and above all if the site is missing. */
export function areaInput(area: string, criteria: Criteria): AreaInput {
  const refusal = (message: string): ApiError => new ApiError(message, 'BAD_LOCATION');
  const shape = findSite(area);
  if (!shape) throw refusal(isKeptInTab(area) ? NOT_IN_TAB : DAMAGED);
  const system = systemOf(criteria);
  if (!isSystem(system)) {
    throw refusal(`“${system}” is not a reference system. Choose from ${Object.keys(SYSTEMS).join(', ')}.`);
  }
  const bufferMetres = bufferOf(criteria);
  if (bufferMetres === undefined) {
    throw refusal(`“${criteria.buffer ?? ''}” is not a buffer. Give a distance, such as 500 m or 1.5 km.`);
  }
  if (system === 'itm') return { geometry: { ...toGeoJson(shape), crs: ITM_MEMBER }, bufferMetres };
  return { geometry: toGeoJson(shape), crs: API_SYSTEMS[system], bufferMetres };
}

/** The API's refusal of a study area, with advice that can be followed on this page. Other errors stay as they are. */
export function withAreaAdvice(error: Error): Error {
  const advice = ADVICE.find(([pattern]) => pattern.test(error.message));
  return advice ? new ApiError(error.message.replace(...advice), 'BAD_LOCATION') : error;
}
