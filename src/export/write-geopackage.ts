import { mkdtemp, open, readFile, rm, truncate, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import Database from 'libsql';
import { pace } from '../../core/pace.ts';
import type { ExportRow, Table } from './columns.ts';
import {
  BRITISH_GRID_EPSG,
  featuresOf,
  geometryBlob,
  POINTS,
  RECORDS,
  verticesOf,
  type Layer,
  type SimpleGeometry,
} from './geopackage-layers.ts';

export interface BuiltFile {
  readonly stream: Readable;
  readonly bytes: number;
}

/**
 * A GeoPackage in EPSG:27700. SQLite cannot be written as a stream, so it is built in a temporary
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
  const writers = new Map<Layer, LayerWriter>();
  const writerFor = (layer: Layer): LayerWriter => {
    const writer = writers.get(layer) ?? new LayerWriter(database, layer, table);
    writers.set(layer, writer);
    return writer;
  };
  const pointLayer = table.outlines ? POINTS : RECORDS;
  const write = (row: ExportRow): void => {
    if (!row.shape) {
      writerFor(pointLayer).add(row, undefined);
      return;
    }
    for (const { layer, geometry } of featuresOf(row.shape.geometry)) {
      writerFor(layer === POINTS ? pointLayer : layer).add(row, geometry);
    }
  };

  for await (const rows of table.pages) {
    signal.throwIfAborted();
    await pace(rows.length, (index) => {
      const row = rows[index];
      if (row) write(row);
    });
  }
  // A layer is made for its first row, but a file with no layer would not open.
  if (writers.size === 0) writerFor(pointLayer);
  for (const writer of writers.values()) writer.finish();
}

/** Makes one layer's table, fills it, and then lists it in the file's contents. */
class LayerWriter {
  readonly #database: Database.Database;
  readonly #layer: Layer;
  readonly #table: Table;
  readonly #insert: Database.Statement;
  readonly #extent = { minX: Infinity, minY: Infinity, maxX: -Infinity, maxY: -Infinity };

  constructor(database: Database.Database, layer: Layer, table: Table) {
    this.#database = database;
    this.#layer = layer;
    this.#table = table;
    const definitions = table.columns.map(({ name, type }) => `"${name}" ${type}`).join(', ');
    database.exec(
      `CREATE TABLE file.${layer.name} (fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, geom ${layer.type}, ${definitions})`,
    );
    this.#insert = database.prepare(
      `INSERT INTO ${layer.name} VALUES (NULL, ?${', ?'.repeat(table.columns.length)})`,
    );
  }

  add(row: ExportRow, geometry: SimpleGeometry | undefined): void {
    const cells = this.#table.columns.map(({ cell }) => cell(row) ?? null);
    this.#insert.run([geometry ? geometryBlob(geometry) : null, ...cells]);
    const extent = this.#extent;
    for (const [x = NaN, y = NaN] of geometry ? verticesOf(geometry) : []) {
      extent.minX = Math.min(extent.minX, x);
      extent.minY = Math.min(extent.minY, y);
      extent.maxX = Math.max(extent.maxX, x);
      extent.maxY = Math.max(extent.maxY, y);
    }
  }

  finish(): void {
    const { name, type } = this.#layer;
    const { minX, minY, maxX, maxY } = this.#extent;
    const edges = [minX, minY, maxX, maxY].map((edge) => (Number.isFinite(edge) ? edge : null));
    this.#database
      .prepare(
        `INSERT INTO gpkg_contents (table_name, data_type, identifier, description, min_x, min_y, max_x, max_y, srs_id)
         VALUES (?, 'features', ?, ?, ?, ?, ?, ?, ${BRITISH_GRID_EPSG})`,
      )
      .run([name, name, this.#table.notice ?? '', ...edges]);
    this.#database
      .prepare(`INSERT INTO gpkg_geometry_columns VALUES (?, 'geom', ?, ${BRITISH_GRID_EPSG}, 0, 0)`)
      .run([name, type]);
  }
}
