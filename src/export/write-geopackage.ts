import { mkdtemp, open, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import Database from 'libsql';
import { pace } from '../../core/pace.ts';
import type { ExportRow, Table } from './columns.ts';

export interface BuiltFile {
  readonly stream: Readable;
  readonly bytes: number;
}

/**
 * A GeoPackage of points in EPSG:27700. SQLite cannot be written as a stream, so it is built in a temporary
 * file, which is unlinked once open: however the download ends, nothing is left behind.
 */
export async function writeGeoPackage(table: Table, signal: AbortSignal): Promise<BuiltFile> {
  signal.throwIfAborted();
  const folder = await mkdtemp(join(tmpdir(), 'lychgate-export-'));
  try {
    const path = join(folder, 'records.gpkg');
    await build(path, table, signal);
    const file = await open(path);
    return { bytes: (await file.stat()).size, stream: file.createReadStream() };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function build(path: string, table: Table, signal: AbortSignal): Promise<void> {
  const schema = await readFile(new URL('./geopackage.sql', import.meta.url), 'utf8');
  // libsql's close() leaves a file open until its statements are collected. Detaching does not.
  const database = new Database(':memory:');
  database.prepare('ATTACH ? AS file').run([path]);
  try {
    database.exec(schema);
    await fill(database, table, signal);
  } finally {
    if (database.inTransaction) database.exec('COMMIT');
    database.exec('DETACH file');
    database.close();
  }
}

async function fill(database: Database.Database, table: Table, signal: AbortSignal): Promise<void> {
  const { columns, pages, notice = '' } = table;
  const definitions = columns.map(({ name, type }) => `"${name}" ${type}`).join(', ');
  database.exec(
    `CREATE TABLE file.records (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom POINT, ${definitions})`,
  );
  const insert = database.prepare(`INSERT INTO records VALUES (NULL, ?${', ?'.repeat(columns.length)})`);
  for await (const rows of pages) {
    signal.throwIfAborted();
    await pace(rows.length, (index) => {
      const row = rows[index];
      if (row) insert.run([geometryOf(row), ...columns.map(({ cell }) => cell(row) ?? null)]);
    });
  }
  const extent = 'SELECT min(easting), min(northing), max(easting), max(northing) FROM records';
  database
    .prepare(`UPDATE gpkg_contents SET description = ?, (min_x, min_y, max_x, max_y) = (${extent})`)
    .run([notice]);
}

const LITTLE_ENDIAN = 1;
const BRITISH_GRID_EPSG = 27700;
const WKB_POINT = 1;
const GEOMETRY_BYTES = 29;

/** A point in GeoPackage's binary form. */
function geometryOf({ point }: ExportRow): Buffer | null {
  if (point?.easting === undefined || point.northing === undefined) return null;
  const blob = Buffer.allocUnsafe(GEOMETRY_BYTES);
  // The header is "GP", version 0, flags that give the byte order and no envelope, and the coordinate system.
  blob.set([0x47, 0x50, 0, LITTLE_ENDIAN]);
  blob.writeInt32LE(BRITISH_GRID_EPSG, 4);
  // The point follows as well-known binary.
  blob.writeUInt8(LITTLE_ENDIAN, 8);
  blob.writeUInt32LE(WKB_POINT, 9);
  blob.writeDoubleLE(point.easting, 13);
  blob.writeDoubleLE(point.northing, 21);
  return blob;
}
