import { cellText } from '../../../core/columns/cell-text.ts';
import type { Row } from '../../../core/columns/column-mapping.ts';
import { parseWkt } from '../../../core/columns/parse-wkt.ts';

/** What lies at a path in parsed JSON. Lists are passed through, so there may be many. */
export function valuesAt(json: unknown, ...path: string[]): unknown[] {
  if (Array.isArray(json)) return json.flatMap((item) => valuesAt(item, ...path));
  const [key, ...rest] = path;
  if (key === undefined) return json === undefined || json === null ? [] : [json];
  return isObject(json) ? valuesAt(json[key], ...rest) : [];
}

export function isObject(json: unknown): json is Row {
  return typeof json === 'object' && json !== null && !Array.isArray(json);
}

/** The parts that the Linked Places format adds to a GeoJSON feature, as columns with names that are recognised. */
export function linkedPlacesCells(feature: Row): Row {
  const timespans = [feature.when, ...valuesAt(feature.geometry, 'when')].flatMap((when) =>
    valuesAt(when, 'timespans'),
  );
  const years = (end: string): string[] => timespans.map((span) => yearOf(valuesAt(span, end)[0], end));
  const [title, ...otherNames] = valuesAt(feature.names, 'toponym');
  const [tolerance] = valuesAt(feature.geometry, 'granularity', 'tolerance');
  const cells = {
    title: title === undefined ? [] : [title],
    'other names': otherNames,
    description: valuesAt(feature.descriptions, 'value'),
    types: valuesAt(feature.types, 'label'),
    periods: valuesAt(feature.when, 'periods', 'name'),
    // Joined here, because an open end must keep its place in the list.
    from: timespans.length > 0 ? [years('start').join(';')] : [],
    to: timespans.length > 0 ? [years('end').join(';')] : [],
    images: valuesAt(feature.depictions, '@id'),
    links: valuesAt(feature.links, 'identifier'),
    precision: isObject(tolerance) ? [[tolerance.value, tolerance.units].join(' ')] : [],
  };
  return Object.fromEntries(Object.entries(cells).filter(([, values]) => values.length > 0));
}

/** Linked Places lets a geometry, or a member of its collection, give `geowkt` in place of co-ordinates. */
export function withWktRead(geometry: unknown): unknown {
  const read = (member: unknown): unknown => {
    const wkt = isObject(member) && !member.coordinates ? cellText(member.geowkt) : undefined;
    return (wkt === undefined ? undefined : parseWkt(wkt)) ?? member;
  };
  if (!isObject(geometry) || !Array.isArray(geometry.geometries)) return read(geometry);
  return { ...geometry, geometries: geometry.geometries.map(read) };
}

function yearOf(limit: unknown, end: string): string {
  const bounds = end === 'start' ? ['earliest', 'latest'] : ['latest', 'earliest'];
  const [date = limit] = ['in', ...bounds].flatMap((key) => valuesAt(limit, key));
  return /^-?\d+/.exec(String(date))?.[0] ?? '';
}
