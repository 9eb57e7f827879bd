// The files that a search can be downloaded as, and their addresses.
import { InputError } from '../../core/input-error.ts';
import type { Order } from '../merge/order-rows.ts';

/** `crs` is the system that a format's geometries are in. */
export const EXPORT_FORMATS = {
  CSV: { fileName: 'lychgate.csv', mediaType: 'text/csv; charset=utf-8', crs: 'BRITISH_GRID' },
  GEOJSON: { fileName: 'lychgate.geojson', mediaType: 'application/geo+json', crs: 'WGS84' },
  GEOPACKAGE: { fileName: 'lychgate.gpkg', mediaType: 'application/geopackage+sqlite3', crs: 'BRITISH_GRID' },
} as const;

export type ExportFormat = keyof typeof EXPORT_FORMATS;
export type Format = (typeof EXPORT_FORMATS)[ExportFormat];

/** What an address says in its query string. */
export interface ExportOptions {
  readonly collapse: boolean;
  readonly outlines: boolean;
  readonly numbered: boolean;
  readonly order: Order | undefined;
}

const ORDERS: readonly Order[] = ['RELEVANCE', 'TITLE', 'EARLIEST', 'LATEST', 'DISTANCE', 'UPDATED'];

/** It ends in the file's name, from which `curl -O`, GDAL and QGIS all take the format. */
export function exportUrl(
  baseUrl: string,
  address: string,
  { fileName }: Format,
  options: Partial<ExportOptions>,
): string {
  return withOptions(`${baseUrl}/export/${address}/${fileName}`, options);
}

/** Adds to an address the options that are switched on. */
export function withOptions(url: string, options: Record<string, string | boolean | undefined>): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(options)) if (value) query.set(name, String(value));
  return query.size > 0 ? `${url}?${query.toString()}` : url;
}

/** Reads back what `exportUrl` wrote. `path` is what follows `/export/`. */
export function readExportUrl(
  path: string,
  query: Readonly<Record<string, unknown>>,
): { id: string; format: Format; options: ExportOptions } {
  const [, id, name] = /^([^/]+)\/([^/]+)$/.exec(path) ?? [];
  const format = Object.values(EXPORT_FORMATS).find(({ fileName }) => fileName === name);
  if (!id || !format) throw notAnExport();
  return { id, format, options: readExportOptions(query) };
}

export function readExportOptions(query: Readonly<Record<string, unknown>>): ExportOptions {
  const order = ORDERS.find((each) => each === query.order);
  if (order !== query.order) throw notAnExport();
  return {
    collapse: readSwitch(query.collapse),
    outlines: readSwitch(query.outlines),
    numbered: readSwitch(query.numbered),
    order,
  };
}

function readSwitch(value: unknown = 'false'): boolean {
  if (value !== 'true' && value !== 'false') throw notAnExport();
  return value === 'true';
}

function notAnExport(): InputError {
  return new InputError(
    'BAD_ARGUMENT',
    'This is not the address of an export. Take one from a search’s `exportUrl`.',
  );
}
