import { mkdtemp, open, readFile, rm, truncate, type FileHandle } from 'node:fs/promises';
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
  const removeFolder = (): Promise<void> => rm(folder, { recursive: true, force: true });
  let file: FileHandle | undefined;
  try {
    const path = join(folder, 'records.gpkg');
    await build(path, table, signal);
    file = await open(path);
    const { size } = await file.stat();
    await removeFolder();
    return { bytes: size, stream: file.createReadStream() };
  } catch (error) {
    await Promise.allSettled([file?.close(), removeFolder()]);
    throw error;
  }
}

async function build(path: string, table: Table, signal: AbortSignal): Promise<void> {
  const schema = await readFile(new URL('./geopackage.sql', import.meta.url), 'utf8');
  // libsql's close() leaves a file open until its statements are collected. Detaching does not.
  const database = new Database(':memory:');
  try {
    database.prepare('ATTACH ? AS file').run([path]);
    database.exec(schema);
    await fill(database, table, signal);
    database.exec('COMMIT; DETACH file');
  } catch (error) {
    await discard(database, path);
    throw error;
  } finally {
    database.close();
  }
}

/** Gives back the room of a file that could not be finished. Each step is tried, whatever became of the one before. */
async function discard(database: Database.Database, path: string): Promise<void> {
  const steps = [
    () => database.exec('ROLLBACK'),
    // SQLite will not detach a half-written file, which it takes to be corrupt. It does detach an empty one.
    () => truncate(path),
    () => database.exec('DETACH file'),
  ];
  for (const step of steps) {
    try {
      await step();
    } catch {
      // The failure may have undone this much already, and it is the first failure that is worth reporting.
    }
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
