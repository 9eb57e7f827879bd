export const EXPORT_FORMATS = {
  CSV: { fileName: 'lychgate.csv', mediaType: 'text/csv; charset=utf-8' },
  GEOJSON: { fileName: 'lychgate.geojson', mediaType: 'application/geo+json' },
  GEOPACKAGE: { fileName: 'lychgate.gpkg', mediaType: 'application/geopackage+sqlite3' },
} as const;

export type ExportFormat = keyof typeof EXPORT_FORMATS;

/** It ends in the file's name, from which `curl -O`, GDAL and QGIS all take the format. */
export function exportUrl(baseUrl: string, address: string, format: ExportFormat, collapse: boolean): string {
  return `${baseUrl}/export/${address}/${EXPORT_FORMATS[format].fileName}${collapse ? '?collapse=true' : ''}`;
}
