import type { Geometry, Position } from 'geojson';
import { NOTICE, type Cell, type ExportRow, type Table } from './columns.ts';

/** Without it Excel reads UTF-8 as windows-1252. */
const BYTE_ORDER_MARK = '\ufeff';

/** GDAL, and so QGIS, takes a column named like this for geometry in that system. */
const GEOMETRY = '_WKT_EPSG_27700';

/** Excel spills what is over 32,767 characters into a new row, where it could start a formula. */
const LONGEST_CELL = 32_000;

/** What a spreadsheet would run, in either width of character, even after spaces. */
const FORMULA = /^[\t\r]|^[\s\p{C}]*[=+\-@＝＋－＠]/u;

/** RFC 4180, a page at a time. */
export async function* writeCsv({ columns, pages, notice }: Table): AsyncGenerator<string> {
  const headings = (forNotice: string): string =>
    BYTE_ORDER_MARK +
    line(
      columns.map((each) => (each === NOTICE ? forNotice : each.name)),
      GEOMETRY,
    );
  let started = false;
  for await (const rows of pages) {
    if (rows.length === 0) continue;
    if (!started) yield headings(NOTICE.name);
    started = true;
    yield rows
      .map((row) =>
        line(
          columns.map(({ cell }) => cell(row)),
          geometryOf(row),
        ),
      )
      .join('');
  }
  // The notice normally goes in every row. An empty export has no rows, so it goes in the column's heading.
  if (!started) yield headings(notice ? `${NOTICE.name}: ${notice}` : NOTICE.name);
}

function geometryOf({ shape }: ExportRow): string {
  return shape ? wellKnownText(shape.geometry) : '';
}

function wellKnownText(geometry: Geometry): string {
  const name = geometry.type.toUpperCase();
  if (geometry.type === 'GeometryCollection')
    return `${name} (${geometry.geometries.map(wellKnownText).join()})`;
  if (geometry.type === 'Point') return `${name} (${geometry.coordinates.join(' ')})`;
  if (geometry.type === 'MultiPoint')
    return `${name} ${bracketed(geometry.coordinates.map((point) => [point]))}`;
  return `${name} ${bracketed(geometry.coordinates)}`;
}

type Nested = Position | readonly Nested[];

function bracketed(nested: Nested): string {
  const items = nested.map((item) => (typeof item === 'number' ? item : bracketed(item)));
  return typeof items[0] === 'number' ? items.join(' ') : `(${items.join()})`;
}

/** The geometry is never cut short, as text is, because no GIS could then read it. */
function line(cells: readonly Cell[], geometry: string): string {
  return `${cells.map(field).join(',')},${quoted(geometry)}\r\n`;
}

/** Only text is guarded, so a year BC or a longitude west stays a number. */
function field(cell: Cell): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  const fitted = cell.length > LONGEST_CELL ? `${cell.slice(0, LONGEST_CELL)}…` : cell;
  return quoted(FORMULA.test(fitted) ? `'${fitted}` : fitted);
}

function quoted(text: string): string {
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
