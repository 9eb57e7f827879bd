// Works out a table's format from what it holds, and hands it to that format's reader. Each reader is loaded only
// when it is needed.
import { existsSync, statSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { messageOf } from '../../../core/input-error.ts';
import { evidentCharset } from '../../../core/text/decode.ts';
import { findSheet, onlyTable } from './find-sheet.ts';
import {
  databaseDriverOf,
  FILE_GEODATABASE,
  GDAL_FORMATS,
  gdalFormatOf,
  SQLITE,
  type GdalFormat,
} from './gdal-formats.ts';
import { closing, copyInto, inScratchFolder } from './scratch-folder.ts';
import { badFile, checkSize, type ReadOptions, type Table } from './table.ts';
import { fileSource, headOf, openText, type ByteSource, type TextSource } from './text-source.ts';
import type { Zip } from './zip.ts';

/** A file on disk or in a zip. */
interface Entry {
  /** What messages call it. */
  readonly name: string;
  /** In lower case, without the dot. */
  readonly extension: string;
  readonly source: ByteSource;
  /** Absent in a zip. */
  readonly path?: string;
  /** The file beside it that has another extension. */
  readonly companion: (extension: string) => ByteSource | undefined;
}

const FORMATS = 'CSV, xlsx, GeoPackage, GeoJSON, KML or a zipped shapefile';
const SHAPEFILE_COMPANIONS = ['dbf', 'prj', 'cpg'];

/** Files that people offer in good faith, by their first bytes. */
const NOT_TABLES: readonly (readonly [RegExp, string])[] = [
  [/^%PDF/, 'a PDF'],
  [/^.{4}Standard (Jet|ACE)/s, 'an Access database'],
  [/^(\x89PNG|\xFF\xD8\xFF|GIF8|II\*\0|MM\0\*)/, 'a picture'],
  [/^.\x8B.{2}.*\0/s, 'compressed with gzip'],
  [/^\{\\rtf/, 'a word-processor document'],
  [/^(\xEF\xBB\xBF)?\s*<(!doctype html|html)/i, 'a web page, as a download that fails often is'],
  [
    /^[^<]{0,9}(<[?!][^>]*>\s*)*<(OGRVRTDataSource|OGRWFSDataSource|VRTDataset)/,
    'a list of other sources, which are never opened',
  ],
];

/** A zip's tables, best first. Downloads often have a CSV of metadata beside the layer itself. */
const ZIPPED_TABLES = [
  /\.(shp|gpkg|gdb|tab|mif|fgb)$/i,
  /\.([ct]sv|(geo)?json)$/i,
  /\.(kml|gml|gpx|xls|sqlite)$/i,
];

const JSON_START = /^\W?\s*(\{\s*["}]|\[\s*[[{\]])/;
/** Web maps keep their data in a script, after `var sites =`, `export default` or `callback(`. */
const SCRIPT_COMMENTS = /^(\s|\/\/.*|\/\*[^]*?\*\/|["']use strict["'];?)*/;
const SCRIPT_START = /^((export\s+)?((var|let|const)\s+)?[\w$.]+\s*[=(]|export\s+default)\s*(?=[[{])/;
const XML_ROOT =
  /^\s*(?:<\?[^>]*>\s*|<!--(?:(?!-->)[^])*-->\s*|<!DOCTYPE[^[>]*(?:\[[^\]]*\])?>\s*)*<(?:\w+:)?(\w+)/;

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

async function openZipped(path: string, zip: Zip, options: ReadOptions): Promise<Table> {
  if (zip.member('xl/workbook.xml')) return (await import('./workbook.ts')).openWorkbook(path, zip, options);
  const [mimeType, content] = [zip.member('mimetype'), zip.member('content.xml')];
  if (mimeType && content && (await headOf(mimeType)).includes('opendocument.spreadsheet'))
    return (await import('./ods.ts')).openOds(path, content, options);

  // A geodatabase is a folder, which stands for all that is in it.
  const names = [...new Set(zip.names.map((name) => name.replace(/(?<=\.gdb)\/.*/i, '')))];
  const kinds = ZIPPED_TABLES.map((pattern) => names.filter((name) => pattern.test(name)));
  const tables = kinds.find((found) => found.length > 0) ?? [];
  const memberAt = (name: string): ByteSource => {
    const source = zip.member(name);
    if (source) return source;
    throw badFile(path, `holds no table that can be read. Save it as ${FORMATS}.`);
  };
  if (
    options.sheet === undefined &&
    tables.length > 0 &&
    tables.every((name) => extensionOf(name) === 'kml')
  ) {
    // A KMZ may spread its layers over several files.
    const documents = new Map<string, TextSource>();
    for (const name of tables) documents.set(name, await openText(memberAt(name), options.charset));
    return (await import('./kml.ts')).openKml(path, documents);
  }

  // Where the zip's one table has layers of its own, the sheet names one of those.
  const hasLayers = tables.length === 1 && /\.(gpkg|gdb|gml|gpx|xls|sqlite)$/i.test(tables[0] ?? '');
  const member =
    (options.sheet === undefined || hasLayers
      ? onlyTable(path, tables)
      : findSheet(path, options.sheet, kinds.flat())) ?? '';
  const [name, extension] = [`${member} in ${path}`, extensionOf(member)];
  const inner = hasLayers ? options : { ...options, sheet: undefined };
  if (extension === FILE_GEODATABASE.extension) {
    const parts = zip.names.filter((part) => part.startsWith(`${member}/`));
    return openGeodatabase(name, parts, memberAt, inner);
  }
  const companion = (wanted: string): ByteSource | undefined => zip.member(withExtension(member, wanted));
  return openEntry({ name, extension, source: memberAt(member), companion }, inner);
}

async function openEntry(entry: Entry, options: ReadOptions): Promise<Table> {
  const { name, extension, source } = entry;
  if (extension === 'shp')
    return (await import('./shapefile.ts')).openShapefile(name, entry.companion, options);
  const head = await headOf(source, 4096);
  const start = head.toString('latin1');
  if (start.startsWith('SQLite format')) return openSqlite(entry, options);
  if (/^\xD0\xCF.\xE0/.test(start)) return (await import('./xls.ts')).openXls(name, source, options);
  const kind = NOT_TABLES.find(([pattern]) => pattern.test(start))?.[1];
  const format = kind === undefined ? gdalFormatOf(extension, start) : undefined;
  if (format) return openForeign(entry, format, options);
  const isBinary = hasBinaryBytes(head) && !evidentCharset(head) && !options.charset;
  if (kind ?? isBinary)
    throw badFile(name, `is ${kind ?? 'binary data'}, not a table that can be read. Save it as ${FORMATS}.`);
  return openTextual(entry, await openText(source, options.charset), options);
}

async function openTextual({ name, path }: Entry, text: TextSource, options: ReadOptions): Promise<Table> {
  const jsonStart = startOfJson(text.head);
  if (jsonStart !== undefined) return (await import('./geojson.ts')).openGeoJson(name, text, jsonStart);
  if (!/^\s*<[?!\w]/.test(text.head))
    return (await import('./delimited.ts')).openDelimited(name, text, options);
  if (
    /^(kml|Document|Folder|Placemark)$/.test(XML_ROOT.exec(text.head)?.[1] ?? '') &&
    /<(\w+:)?(kml|Placemark)\b/.test(text.head)
  )
    return (await import('./kml.ts')).openKml(name, new Map([[name, text]]));
  if (path === undefined) throw badFile(name, 'is XML. Unpack the zip, and publish the folder.');
  return (await import('./xml-records.ts')).openXmlRecords(path, [path], options);
}

async function openSqlite(entry: Entry, options: ReadOptions): Promise<Table> {
  const { isGeoPackage, openGeoPackage } = await import('./geopackage.ts');
  const { name, path, source } = entry;
  const openAt = async (file: string): Promise<Table> =>
    isGeoPackage(name, file) ? openGeoPackage(name, file, options) : openForeign(entry, SQLITE, options);
  if (path !== undefined) return openAt(path);
  return inScratchFolder(async (folder) => {
    await copyInto(folder, name, new Map([['table.gpkg', source]]));
    return openAt(join(folder, 'table.gpkg'));
  });
}

async function openForeign(entry: Entry, format: GdalFormat, options: ReadOptions): Promise<Table> {
  const files = new Map([[`table.${format.extension}`, entry.source]]);
  for (const extension of format.companions ?? []) {
    const source = entry.companion(extension);
    if (source) files.set(`table.${extension}`, source);
  }
  return (await import('./ogr2ogr.ts')).openWithGdal(entry.name, format, files, options);
}

async function openGeodatabase(
  name: string,
  parts: readonly string[],
  sourceOf: (part: string) => ByteSource,
  options: ReadOptions,
): Promise<Table> {
  const files = new Map(parts.map((part) => [`table.gdb/${basename(part)}`, sourceOf(part)]));
  return (await import('./ogr2ogr.ts')).openWithGdal(name, FILE_GEODATABASE, files, options);
}

/** Undefined if the text is neither JSON nor a script that only wraps some. The script is never run. */
function startOfJson(head: string): number | undefined {
  if (JSON_START.test(head)) return 0;
  const comments = SCRIPT_COMMENTS.exec(head)?.[0].length ?? 0;
  const assignment = SCRIPT_START.exec(head.slice(comments))?.[0].length;
  return assignment === undefined ? undefined : comments + assignment;
}

/** A NUL below the header is no proof, as fixed-width exports pad their cells with them. */
function hasBinaryBytes(head: Buffer): boolean {
  const [nul, lineEnd] = [head.indexOf(0), head.indexOf('\n')];
  const controls = head.filter((byte) => byte > 0 && byte < 9).length;
  return (nul >= 0 && (lineEnd < 0 || nul < lineEnd)) || controls > head.length / 100;
}

function extensionOf(name: string): string {
  return extname(name).slice(1).toLowerCase();
}

function withExtension(name: string, extension: string): string {
  return `${name.slice(0, name.length - extname(name).length)}.${extension}`;
}

function sibling(path: string, extension: string): string | undefined {
  if (extension === extensionOf(path)) return path;
  return [extension, extension.toUpperCase()].map((ending) => withExtension(path, ending)).find(existsSync);
}
