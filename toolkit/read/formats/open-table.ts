// Opens a table from its path, which may name a file, a zip, a folder or a database.
import { existsSync, statSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf } from '../../../core/input-error.ts';
import { databaseDriverOf, FILE_GEODATABASE, GDAL_FORMATS } from './gdal-formats.ts';
import { extensionOf, openEntry, openGeodatabase, withExtension } from './open-entry.ts';
import { openZipped } from './open-zipped.ts';
import { closing } from './scratch-folder.ts';
import { badFile, checkSize, type ReadOptions, type Table } from './table.ts';
import { fileSource, headOf, type ByteSource } from './text-source.ts';

const SHAPEFILE_COMPANIONS = ['dbf', 'prj', 'cpg'];

/**
 * The files whose contents make up a table.
 * @throws InputError when it is missing or too large.
 */
export async function filesOf(path: string): Promise<string[]> {
  const found = await stat(path).catch((error: unknown) => {
    throw badFile(path, existsSync(path) ? `cannot be read: ${messageOf(error)}` : 'does not exist.', error);
  });
  const extension = extensionOf(path);
  if (found.isDirectory()) {
    const wanted = extension === FILE_GEODATABASE.extension ? /\.gdbtabl[ex]$/i : /\.xml$/i;
    const names = await readdir(path, { recursive: true });
    return names
      .filter((name) => wanted.test(name) && !/(^|[/\\])\./.test(name))
      .sort()
      .map((name) => join(path, name));
  }
  if (!found.isFile()) throw badFile(path, 'is not a file that can be read twice. Save its contents first.');
  checkSize(path, found.size);
  const companions =
    extension === 'shp'
      ? SHAPEFILE_COMPANIONS
      : GDAL_FORMATS.find((format) => format.extension === extension)?.companions;
  // SQLite keeps a GeoPackage's latest edits in a log.
  const log = statSync(`${path}-wal`, { throwIfNoEntry: false })?.size ? [`${path}-wal`] : [];
  return [path, ...(companions ?? []).flatMap((each) => sibling(path, each) ?? []), ...log];
}

/** @param path a file, a folder, or a database as ogr2ogr names it. */
export async function openTable(path: string, options: ReadOptions): Promise<Table> {
  const driver = databaseDriverOf(path);
  if (driver !== undefined) return (await import('./ogr2ogr.ts')).openDatabase(path, driver, options);
  const files = await filesOf(path);
  const extension = extensionOf(path);
  if (files[0] !== path) {
    return extension === FILE_GEODATABASE.extension
      ? openGeodatabase(path, files, fileSource, options)
      : (await import('./xml-records.ts')).openXmlRecords(path, files, options);
  }
  const source = fileSource(path);
  if (/^PK[^ -~]{2}/.test((await headOf(source, 4)).toString('latin1'))) {
    const zip = await (await import('./zip.ts')).openZip(path);
    return closing(
      () => openZipped(path, zip, options),
      () => zip.close(),
    );
  }
  const companion = (wanted: string): ByteSource | undefined => {
    const file = sibling(path, wanted);
    return file === undefined ? undefined : fileSource(file);
  };
  return openEntry({ name: path, extension, source, path, companion }, options);
}

function sibling(path: string, extension: string): string | undefined {
  if (extension === extensionOf(path)) return path;
  return [extension, extension.toUpperCase()].map((ending) => withExtension(path, ending)).find(existsSync);
}
