// Reads the file given to --area with the toolkit's readers, and makes the API's `where.area` of all its shapes.
// Whether those make a valid area is for the gateway to say.
import { readFile, stat } from 'node:fs/promises';
import { cellText } from '../../../core/columns/cell-text.ts';
import { parseWkt } from '../../../core/columns/parse-wkt.ts';
import { readRow } from '../../../core/columns/read-row.ts';
import { recogniseColumns } from '../../../core/columns/recognise-columns.ts';
import type { Box } from '../../../core/geo/box.ts';
import { convertVertices } from '../../../core/geo/convert-parts.ts';
import { CRS_TITLES, crsNamed, EPSG_CODES, isInDegrees, isKept, type Crs } from '../../../core/geo/crs.ts';
import { figureIn } from '../../../core/geo/footprint.ts';
import { geometriesOf } from '../../../core/geo/geojson.ts';
import { unitsIn } from '../../../core/geo/geometry.ts';
import { allPlausible } from '../../../core/geo/location.ts';
import { extentOf, isClosed, mapPaths, type Parts } from '../../../core/geo/parts.ts';
import { GeometryFault, memberOf, readGeoJson } from '../../../core/geo/read-geojson.ts';
import { InputError, quote } from '../../../core/input-error.ts';
import { counted } from '../../../core/text/counted.ts';
import { decodeText } from '../../../core/text/decode.ts';
import { openTable } from '../../../toolkit/read/formats/open-table.ts';
import { badFile, LIMITS, type TableRow } from '../../../toolkit/read/formats/table.ts';

export interface AreaFlags {
  readonly areaCrs?: string;
  readonly areaSheet?: string;
}

export interface AreaFile {
  readonly geometry: object;
  readonly crs: Box['crs'];
  /** What was assumed or passed over, as sentences. */
  readonly warnings: readonly string[];
}

interface Contents {
  readonly rows: readonly TableRow[];
  readonly unit: string;
  readonly declared: Crs | undefined;
  /** GeoJSON is in degrees unless it says otherwise. Other formats need not say. */
  readonly isGeoJson: boolean;
}

/** Each row has at least one vertex, and a gateway takes far fewer than this. */
const MOST_ROWS = 200_000;
const SAMPLE_ROWS = 1000;
const CRS_ADVICE =
  '--area-crs EPSG:27700 for the British Grid, EPSG:29903 for the Irish, or EPSG:2157 for ITM';

export async function readArea(path: string, flags: AreaFlags): Promise<AreaFile> {
  const stated = flags.areaCrs === undefined ? undefined : systemNamed(flags.areaCrs);
  const { rows, unit, declared, isGeoJson } = (await loneGeometry(path)) ?? (await tableRows(path, flags));
  const known = stated ?? declared ?? (isGeoJson ? 'WGS84' : undefined);
  const sample = rows.slice(0, SAMPLE_ROWS).map(({ cells }) => cells);
  const columns = [...new Set(sample.flatMap((cells) => Object.keys(cells)))];
  const hasGeometry = rows.some(({ geometry }) => geometry);
  const mapping = recogniseColumns(columns, sample, { crs: stated ?? declared, hasGeometry });
  const warnings = new Set<string>();

  /** A shape is taken as it was written, so that a fault in it is reported and not replaced by its box. */
  function drawnShape(json: unknown, where: string): { parts: Parts; crs: Crs } {
    const parts = partsOf(path, json, where);
    const extent = extentOf(parts);
    const couldBeDegrees = allPlausible(extent, 'WGS84');
    const crs = known ?? (couldBeDegrees ? mapping.datum : mapping.grid);
    const start = `has co-ordinates such as ${extent.minX}, ${extent.minY}, which look like`;
    if (isInDegrees(crs) && !couldBeDegrees)
      throw badFile(path, `${start} metres, not degrees. Add ${CRS_ADVICE}.`);
    if (!isInDegrees(crs) && couldBeDegrees)
      throw badFile(path, `${start} degrees, not metres. Add --area-crs EPSG:4326.`);
    if (!known && !couldBeDegrees) {
      warnings.add(
        `${path} does not name its grid, so it is read as ${CRS_TITLES[crs]}. --area-crs names another.`,
      );
    }
    return { parts, crs };
  }

  function shapeOf(row: TableRow): { parts: Parts; crs: Crs } {
    const where = `${unit} ${row.place}`;
    if (row.geometry) return drawnShape(row.geometry, where);
    const wkt = mapping.roles.wkt?.map((column) => cellText(row.cells[column])).find(Boolean);
    // The toolkit's own reading, below, knows what an SRID in front of it means.
    if (wkt !== undefined && !/^SRID=/i.test(wkt)) {
      const json = parseWkt(wkt);
      if (!json) throw badFile(path, `has ${quote(wkt)} in ${where}, which is not whole WKT.`);
      return drawnShape(json, where);
    }
    const record = row.record ?? readRow(mapping, row.cells, { fallbackUid: '', crs: known }).record;
    if (wkt !== undefined && record.bounds && !record.geometry)
      throw badFile(path, `has a shape in ${where} that crosses itself or is not whole. Mend it in a GIS.`);
    const { parts, isEmpty } = figureIn(record, 'BRITISH_GRID');
    if (!isEmpty) return { parts, crs: 'BRITISH_GRID' };
    throw badFile(
      path,
      `has no position in or near Britain in ${where}. Give it a geometry, WKT, a grid reference or co-ordinates.`,
    );
  }

  // A GIS layer often holds a feature whose geometry was deleted.
  const placed = hasGeometry ? rows.filter(({ geometry }) => geometry) : rows;
  if (placed.length < rows.length)
    warnings.add(
      `${path} has ${counted(rows.length - placed.length, unit)} with no geometry, which the area leaves out.`,
    );
  const shapes = placed.map(shapeOf);
  const [first] = shapes;
  if (!first) throw badFile(path, 'holds no points, lines or polygons to search around.');
  // A boundary that was drawn in CAD is usually saved as a line.
  if (shapes.some(({ parts }) => parts.lines.some(isClosed)))
    warnings.add(
      `${path} has a boundary that is a line, not a polygon, so the ground inside it is not part of the site.`,
    );
  const crs = isKept(first.crs) ? first.crs : 'WGS84';
  const converted = shapes.map((shape) => rounded(convertVertices(shape.parts, shape.crs, crs), crs));
  const geometries = geometriesOf(joined(converted));
  return { geometry: { type: 'GeometryCollection', geometries }, crs, warnings: [...warnings] };
}

/** A file that is just one GeoJSON geometry, or one piece of WKT, is no table, but is a natural way to give a site. */
async function loneGeometry(path: string): Promise<Contents | undefined> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile() || found.size > LIMITS.rowBytes) return undefined;
  const text = await readFile(path).then(decodeText, () => '');
  const json = jsonIn(text);
  const isGeometry = (memberOf(json, 'coordinates') ?? memberOf(json, 'geometries')) !== undefined;
  // A lone feature is read here too, since the toolkit looks for a `crs` member only on a collection.
  const isGeoJson = isGeometry || memberOf(json, 'type') === 'Feature';
  const geometry = isGeoJson ? json : parseWkt(text.trim());
  if (!geometry || /^\s*SRID=/i.test(text)) return undefined;
  const name = memberOf(memberOf(memberOf(json, 'crs'), 'properties'), 'name');
  const declared = typeof name === 'string' ? systemNamed(name) : undefined;
  return { rows: [{ place: 1, cells: {}, geometry }], unit: 'shape', declared, isGeoJson };
}

async function tableRows(path: string, { areaSheet }: AreaFlags): Promise<Contents> {
  const table = await openTable(path, { sheet: areaSheet });
  try {
    const rows: TableRow[] = [];
    for await (const row of table.rows()) {
      if ('refused' in row)
        throw badFile(
          path,
          `cannot be read whole: ${table.unit} ${row.place} was refused for ${row.refused}.`,
        );
      rows.push(row);
      if (rows.length > MOST_ROWS)
        throw badFile(path, `has more than ${counted(MOST_ROWS, table.unit)}. Give only the site.`);
    }
    const isGeoJson = table.format === 'GeoJSON' && rows.some(({ geometry }) => geometry);
    return { rows, unit: table.unit, declared: table.declared?.().crs, isGeoJson };
  } finally {
    table.close?.();
  }
}

function partsOf(path: string, json: unknown, where: string): Parts {
  try {
    return readGeoJson(json, Infinity);
  } catch (error) {
    if (!(error instanceof GeometryFault)) throw error;
    throw badFile(path, `has a fault in ${where}: ${error.message}.`);
  }
}

/** A gateway limits the objects in a request, and a route may be drawn as many thousands of pieces. */
function joined(shapes: readonly Parts[]): Parts {
  return {
    points: Float64Array.from(shapes.flatMap(({ points }) => [...points])),
    lines: shapes.flatMap(({ lines }) => lines),
    polygons: shapes.flatMap(({ polygons }) => polygons),
  };
}

/** To the centimetre at which the gateway keeps it, which halves the size of the request. */
function rounded(parts: Parts, crs: Crs): Parts {
  const units = unitsIn(crs);
  return mapPaths(parts, (path) => path.map((value) => Math.round(value * units) / units));
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function systemNamed(name: string): Crs {
  const crs = crsNamed(name);
  if (crs) return crs;
  const known = Object.values(EPSG_CODES)
    .map((code) => `EPSG:${code}`)
    .join(', ');
  throw new InputError('BAD_ARGUMENT', `An area cannot be in ${quote(name)}. Give it in one of ${known}.`);
}
