// One layer of a GeoPackage (OGC 12-128r19), with or without geometry.
import type { Geometry } from 'geojson';
import { crsNamed } from '../../../core/geo/crs.ts';
import { GeometryFault } from '../../../core/geo/read-geojson.ts';
import { quote } from '../../../core/input-error.ts';
import { giveWay } from '../../../core/steps.ts';
import { findSheet, onlyTable, othersNote } from './find-sheet.ts';
import { projectionOf, type Projection } from './projection.ts';
import { SqliteTables, storedBytes, storedText } from './sqlite-tables.ts';
import { badFile, type ReadOptions, type RefusedRow, type Table, type TableRow } from './table.ts';
import { readWkb } from './wkb.ts';

/** A key by one of these names was added by the GIS, so it is the feature's id and not one of its columns. */
const ADDED_KEY = /^(ogc_)?fid$/i;
/** QGIS keeps a layer's colours in a table of this name. */
const STYLES_TABLE = 'layer_styles';
const HEADER_BYTES = 8;
/** The size of the box that follows a geometry's header, by bits 1 to 3 of its flags (clause 2.1.3). */
const ENVELOPE_BYTES = [0, 32, 48, 48, 64];
const ROWS_PER_TURN = 200;

/** @param name what messages call the file. */
export function openGeoPackage(name: string, file: string, options: ReadOptions): Table {
  const tables = new SqliteTables(name, file);
  try {
    return openLayer(name, tables, options);
  } catch (error) {
    tables.close();
    throw error;
  }
}

export function isGeoPackage(name: string, file: string): boolean {
  const tables = new SqliteTables(name, file);
  try {
    return tables.isStored('gpkg_contents');
  } finally {
    tables.close();
  }
}

function openLayer(name: string, tables: SqliteTables, { sheet }: ReadOptions): Table {
  const { layer, notes } = chooseLayer(name, tables, sheet);
  const stored = tables.columnsOf(layer);
  const drawn = tables.isStored('gpkg_geometry_columns')
    ? tables.textRows('gpkg_geometry_columns', ['table_name', 'column_name', 'srs_id'])
    : [];
  const [, geometryName, system] =
    drawn.find(([table]) => table?.toLowerCase() === layer.toLowerCase()) ?? [];
  const shapes = stored.find((column) => column.name.toLowerCase() === geometryName?.toLowerCase())?.name;
  if (geometryName !== undefined && shapes === undefined)
    throw badFile(name, `is damaged: the layer ${quote(layer)} has no column ${quote(geometryName)}.`);
  const columns = stored
    .filter((column) => column.name !== shapes && !(column.isKey && ADDED_KEY.test(column.name)))
    .map((column) => column.name);
  const { crs, convert } = system === undefined ? {} : systemOf(name, tables, system);
  if (shapes !== undefined && !crs)
    notes.push(
      'The layer names no system, so it was worked out from the co-ordinates, unless a crs was set.',
    );

  function rowOf([id, ...values]: unknown[], place: number): TableRow | RefusedRow {
    const cells = Object.fromEntries(columns.map((column, index) => [column, storedText(values[index])]));
    try {
      return {
        place,
        id: storedText(id),
        cells,
        geometry: geometryOf(storedBytes(values[columns.length]), convert),
      };
    } catch (error) {
      if (!(error instanceof GeometryFault)) throw error;
      return { place, refused: `a geometry that cannot be read, as ${error.message}` };
    }
  }

  return {
    format: `GeoPackage, layer ${quote(layer)}`,
    unit: 'feature',
    columns,
    notes,
    declared: () => ({ crs }),
    close: () => tables.close(),
    async *rows() {
      let place = 0;
      for (const row of tables.rows(layer, shapes === undefined ? columns : [...columns, shapes], shapes)) {
        yield rowOf(row, ++place);
        if (place % ROWS_PER_TURN === 0) await giveWay();
      }
    },
  };
}

/** Unless one is named, it is the only layer with features, or else the only plain table. */
function chooseLayer(
  name: string,
  tables: SqliteTables,
  sheet: string | undefined,
): { layer: string; notes: string[] } {
  const contents = tables.textRows('gpkg_contents', ['table_name', 'data_type']);
  const ofKind = (kind: RegExp): string[] =>
    contents.flatMap(([table = '', type = '']) => (kind.test(type) && table !== STYLES_TABLE ? [table] : []));
  const all = ofKind(/^(features|attributes|aspatial)$/);
  if (sheet !== undefined) return { layer: findSheet(name, sheet, all), notes: [] };

  const isFilled = (table: string): boolean => tables.isStored(table) && !tables.isEmpty(table);
  const layer =
    onlyTable(name, ofKind(/^features$/).filter(isFilled)) ?? onlyTable(name, all.filter(isFilled)) ?? all[0];
  if (layer === undefined) throw badFile(name, 'has no layer of features. It may hold only map tiles.');
  const mayHaveRows = all.filter((table) => !tables.isStored(table) || isFilled(table));
  return { layer, notes: othersNote('layer', layer, mayHaveRows) };
}

function systemOf(name: string, tables: SqliteTables, id: string): Projection {
  const [, organisation = '', code = '', definition = ''] =
    tables
      .textRows('gpkg_spatial_ref_sys', ['srs_id', 'organization', 'organization_coordsys_id', 'definition'])
      .find(([each]) => each === id) ?? [];
  const crs = /^epsg$/i.test(organisation) ? crsNamed(code) : undefined;
  if (crs) return { crs };
  // The ids 0 and -1 stand for "unknown", and GDAL writes a local system for the same.
  const isUnknown = Number(id) <= 0 || /^(LOCAL_CS|ENGCRS)/i.test(definition);
  return projectionOf(name, isUnknown ? '' : definition);
}

function geometryOf(blob: Buffer | undefined, convert: Projection['convert']): Geometry | undefined {
  if (!blob?.length) return undefined;
  const envelope = ENVELOPE_BYTES[((blob[3] ?? 0) >> 1) & 0b111];
  if (blob.toString('latin1', 0, 2) !== 'GP' || envelope === undefined)
    throw new GeometryFault('its header is damaged');
  return readWkb(blob.subarray(HEADER_BYTES + envelope), convert);
}
