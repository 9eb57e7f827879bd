// Small files in the formats that a test can write without a GIS.
import { readFileSync } from 'node:fs';
import { randomUUID } from 'node:crypto';
import Database from 'libsql';
import { save, zip } from '../../tables.ts';

export const kml = (body) =>
  `<?xml version="1.0"?>\n<!-- A map -->\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>${body}</Document></kml>`;

export const placemark = (name, rest = '') =>
  `<Placemark><name>${name}</name>${rest}<Point><coordinates> -1.8, 51.2,0 </coordinates></Point></Placemark>`;

export const odsCell = (text, attributes = '') =>
  `<table:table-cell ${attributes}><text:p>${text}</text:p></table:table-cell>`;

export const odsRow = (cells, attributes = '') =>
  `<table:table-row ${attributes}>${cells.map((cell) => (cell.startsWith('<') ? cell : odsCell(cell))).join('')}</table:table-row>`;

export const odsContent = (sheets) =>
  `<office:document-content><style:style style:name="Secret"><style:table-properties table:display="false"/></style:style>${Object.entries(
    sheets,
  )
    .map(
      ([name, rows]) =>
        `<table:table table:name="${name}" table:style-name="${name}">${rows.join('')}</table:table>`,
    )
    .join('')}</office:document-content>`;

export const ods = (sheets) =>
  zip({ mimetype: 'application/vnd.oasis.opendocument.spreadsheet', 'content.xml': odsContent(sheets) });

/** Big-endian well-known binary. Each part is a count, a position, or the bytes of a member. */
export function wkb(type, ...parts) {
  const bytesOf = (part) => {
    if (Buffer.isBuffer(part)) return part;
    const bytes = Buffer.alloc(Array.isArray(part) ? 8 * part.length : 4);
    if (Array.isArray(part)) part.forEach((ordinate, index) => bytes.writeDoubleBE(ordinate, 8 * index));
    else bytes.writeUInt32BE(part);
    return bytes;
  };
  return Buffer.concat([Buffer.of(0), ...[type, ...parts].map(bytesOf)]);
}

const POINT = `x'4750000000006c34${wkb(1, [412_000, 142_000]).toString('hex')}'`;

export const layer = (name) => `
  CREATE TABLE ${name} (fid INTEGER PRIMARY KEY, geom BLOB, Name TEXT);
  INSERT INTO ${name} VALUES (7, ${POINT}, 'Henge of ${name}');
  INSERT INTO gpkg_contents VALUES ('${name}', 'features');
  INSERT INTO gpkg_geometry_columns VALUES ('${name}', 'geom', 27700);`;

export function geoPackage(sql) {
  const path = save(`${randomUUID()}.gpkg`, '');
  const database = new Database(path);
  database.exec(`
    PRAGMA page_size = 512; PRAGMA synchronous = OFF;
    CREATE TABLE gpkg_contents (table_name TEXT, data_type TEXT);
    CREATE TABLE gpkg_geometry_columns (table_name TEXT, column_name TEXT, srs_id INTEGER);
    CREATE TABLE gpkg_spatial_ref_sys (srs_id INTEGER, organization TEXT, organization_coordsys_id INTEGER, definition TEXT);
    INSERT INTO gpkg_spatial_ref_sys VALUES (27700, 'EPSG', 27700, 'undefined');
    ${sql}`);
  database.close();
  return readFileSync(path);
}
