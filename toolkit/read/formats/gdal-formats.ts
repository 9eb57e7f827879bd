// The formats and databases that are left to ogr2ogr. GDAL also has drivers whose files only point at other files or
// at addresses, such as VRT and WFS. A format is listed here only if it holds its own data.

export interface GdalFormat {
  readonly title: string;
  readonly driver: string;
  /** The driver looks for this, so the copy that it is given has it. */
  readonly extension: string;
  /** How its first bytes read. A format without this is known by its extension. */
  readonly head?: RegExp;
  /** The extensions of the files that lie beside it. */
  readonly companions?: readonly string[];
}

export const FILE_GEODATABASE: GdalFormat = {
  title: 'file geodatabase',
  driver: 'OpenFileGDB',
  extension: 'gdb',
};
export const SQLITE: GdalFormat = { title: 'SQLite database', driver: 'SQLite', extension: 'sqlite' };

export const GDAL_FORMATS: readonly GdalFormat[] = [
  {
    title: 'MapInfo table',
    driver: 'MapInfo File',
    extension: 'tab',
    head: /^\s*!table/i,
    companions: ['dat', 'dbf', 'map', 'id'],
  },
  { title: 'MapInfo interchange file', driver: 'MapInfo File', extension: 'mif', companions: ['mid'] },
  { title: 'FlatGeobuf file', driver: 'FlatGeobuf', extension: 'fgb', head: /^fgb.fgb/s },
  {
    title: 'GML file',
    driver: 'GML',
    extension: 'gml',
    head: /^[^<]{0,9}(<[?!][^>]*>\s*)*<(\w+:)?FeatureCollection\s/,
  },
  { title: 'GML file', driver: 'GML', extension: 'gml' },
  { title: 'GPX file', driver: 'GPX', extension: 'gpx', head: /^[^<]{0,9}(<[?!][^>]*>\s*)*<gpx\s/ },
  {
    title: 'TopoJSON file',
    driver: 'TopoJSON',
    extension: 'topojson',
    head: /^\s*\{\s*"type"\s*:\s*"Topology"/,
  },
  { title: 'dBASE table', driver: 'ESRI Shapefile', extension: 'dbf', companions: ['cpg'] },
  { title: 'GeoParquet file', driver: 'Parquet', extension: 'parquet' },
  { title: 'OpenJUMP file', driver: 'JML', extension: 'jml' },
  { title: 'GMT file', driver: 'OGR_GMT', extension: 'gmt' },
  { title: 'DXF drawing', driver: 'DXF', extension: 'dxf' },
  { title: 'MicroStation drawing', driver: 'DGN', extension: 'dgn' },
  { title: 'ArcInfo export', driver: 'AVCE00', extension: 'e00' },
];

const DATABASES: readonly (readonly [driver: string, prefix: RegExp])[] = [
  ['PostgreSQL', /^(PG:|postgresql:\/\/)/i],
  ['MySQL', /^MYSQL:/i],
  ['MSSQLSpatial', /^MSSQL:/i],
  ['ODBC', /^ODBC:/i],
];

export function gdalFormatOf(extension: string, head: string): GdalFormat | undefined {
  return GDAL_FORMATS.find((format) => format.head?.test(head) ?? format.extension === extension);
}

/** The driver for a source such as "PG:dbname=her". */
export function databaseDriverOf(source: string): string | undefined {
  return DATABASES.find(([, prefix]) => prefix.test(source))?.[0];
}

export function isDatabase(source: string): boolean {
  return databaseDriverOf(source) !== undefined;
}
