// Works out the format of one file from what it holds, and hands it to that format's reader. Each reader is loaded
// only when it is needed.
import { basename, extname, join } from 'node:path';
import { evidentCharset } from '../../../core/text/decode.ts';
import { FILE_GEODATABASE, gdalFormatOf, SQLITE, type GdalFormat } from './gdal-formats.ts';
import { copyInto, inScratchFolder } from './scratch-folder.ts';
import { badFile, type ReadOptions, type Table } from './table.ts';
import { headOf, openText, type ByteSource, type TextSource } from './text-source.ts';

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

export const FORMATS = 'CSV, xlsx, GeoPackage, GeoJSON, KML or a zipped shapefile';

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

const JSON_START = /^\W?\s*(\{\s*["}]|\[\s*[[{\]])/;
/** Web maps keep their data in a script, after `var sites =`, `export default` or `callback(`. */
const SCRIPT_COMMENTS = /^(\s|\/\/.*|\/\*[^]*?\*\/|["']use strict["'];?)*/;
const SCRIPT_START = /^((export\s+)?((var|let|const)\s+)?[\w$.]+\s*[=(]|export\s+default)\s*(?=[[{])/;
const XML_ROOT =
  /^\s*(?:<\?[^>]*>\s*|<!--(?:(?!-->)[^])*-->\s*|<!DOCTYPE[^[>]*(?:\[[^\]]*\])?>\s*)*<(?:\w+:)?(\w+)/;

export async function openEntry(entry: Entry, options: ReadOptions): Promise<Table> {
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
  if (jsonStart !== undefined)
    return (await import('./geojson.ts')).openGeoJson(name, text, jsonStart, options);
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

export async function openGeodatabase(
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

export function extensionOf(name: string): string {
  return extname(name).slice(1).toLowerCase();
}

export function withExtension(name: string, extension: string): string {
  return `${name.slice(0, name.length - extname(name).length)}.${extension}`;
}
