export const EXPORT_FORMATS = {
  CSV: { extension: 'csv', mediaType: 'text/csv; charset=utf-8' },
  GEOJSON: { extension: 'geojson', mediaType: 'application/geo+json' },
  GEOPACKAGE: { extension: 'gpkg', mediaType: 'application/geopackage+sqlite3' },
} as const;

export type ExportFormat = keyof typeof EXPORT_FORMATS;

/** The last part of an export's address, which is also the name that it is saved under. */
export function exportFileName(format: ExportFormat): string {
  return `lychgate.${EXPORT_FORMATS[format].extension}`;
}

export function exportUrl(baseUrl: string, link: string, format: ExportFormat, collapse: boolean): string {
  return `${baseUrl}/export/${link}/${exportFileName(format)}${collapse ? '?collapse=true' : ''}`;
}
