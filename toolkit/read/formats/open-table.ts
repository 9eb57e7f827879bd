import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { messageOf, quote } from '../../../core/input-error.ts';
import { evidentCharset } from '../../../core/text/decode.ts';
import { badFile, checkSize, type ReadOptions, type Table } from './table.ts';
import { fileSource, headOf, openText, type ByteSource } from './text-source.ts';

const FORMATS = 'CSV, xlsx, GeoJSON or a zipped shapefile';
const SHAPEFILE_PARTS = ['shp', 'dbf', 'prj', 'cpg'];

/** Files that people offer in good faith, by their first bytes. */
const NOT_TABLES: readonly (readonly [RegExp, string])[] = [
  [/^%PDF/, 'a PDF'],
  [/^\xD0\xCF.\xE0/, 'an old Office file, or a workbook with a password'],
  [/^SQLite format/, 'a GeoPackage or SQLite database'],
  [/^.{4}Standard (Jet|ACE)/s, 'an Access database'],
  [/^(\x89PNG|\xFF\xD8\xFF|GIF8|II\*\0|MM\0\*)/, 'a picture'],
  [/^.\x8B.{2}.*\0/s, 'compressed with gzip'],
  [/^\{\\rtf/, 'a word-processor document'],
  [/^(\xEF\xBB\xBF)?\s*<(!doctype html|html)/i, 'a web page, as a download that fails often is'],
];

/**
 * The files whose contents make up a table.
 * @throws InputError when it is missing or too large.
 */
export async function filesOf(path: string): Promise<string[]> {
  const found = await stat(path).catch((error: unknown) => {
    throw badFile(path, existsSync(path) ? `cannot be read: ${messageOf(error)}` : 'does not exist.', error);
  });
  if (found.isDirectory()) {
    const names = await readdir(path, { recursive: true });
    return names
      .filter((name) => /\.xml$/i.test(name) && !/(^|[/\\])\./.test(name))
      .sort()
      .map((name) => join(path, name));
  }
  if (!found.isFile()) throw badFile(path, 'is not a file that can be read twice. Save its contents first.');
  checkSize(path, found.size);
  return isShapefile(path) ? SHAPEFILE_PARTS.flatMap((extension) => sibling(path, extension) ?? []) : [path];
}

/** Opens a file by what it holds, whatever its name says. Each reader is loaded only when it is needed. */
export async function openTable(path: string, options: ReadOptions): Promise<Table> {
  const files = await filesOf(path);
  if (isShapefile(path)) {
    const { openShapefile } = await import('./shapefile.ts');
    const part = (extension: string): ByteSource | undefined => {
      const file = sibling(path, extension);
      return file === undefined ? undefined : fileSource(file);
    };
    return openShapefile(path, part, options);
  }
  if (files[0] !== path) return (await import('./xml-records.ts')).openXmlRecords(path, files, options);
  const source = fileSource(path);
  const isZip = (await headOf(source, 4)).toString('latin1').match(/^PK[^ -~]{2}/);
  return isZip ? openZipped(path, options) : openPlain(path, source, options, true);
}

async function openPlain(
  name: string,
  source: ByteSource,
  options: ReadOptions,
  isOnDisk: boolean,
): Promise<Table> {
  const head = await headOf(source, 4096);
  const kind = NOT_TABLES.find(([pattern]) => pattern.test(head.toString('latin1')))?.[1];
  const isBinary = hasBinaryBytes(head) && !evidentCharset(head) && !options.charset;
  if (kind ?? isBinary)
    throw badFile(name, `is ${kind ?? 'binary data'}, not a table that can be read. Save it as ${FORMATS}.`);

  const text = await openText(source, options.charset);
  if (/^\W?\s*(\{\s*["}]|\[\s*[[{\]])/.test(text.head))
    return (await import('./geojson.ts')).openGeoJson(name, text);
  if (/^\s*<[?!\w]/.test(text.head)) {
    if (!isOnDisk) throw badFile(name, 'is XML. Unpack the zip, and publish the folder.');
    return (await import('./xml-records.ts')).openXmlRecords(name, [name], options);
  }
  return (await import('./delimited.ts')).openDelimited(name, text, options);
}

async function openZipped(path: string, options: ReadOptions): Promise<Table> {
  const { findSheet, openZip } = await import('./zip.ts');
  const zip = await openZip(path);
  const openMember = async (): Promise<Table> => {
    if (zip.member('xl/workbook.xml'))
      return (await import('./workbook.ts')).openWorkbook(path, zip, options);
    const shapefiles = zip.names.filter(isShapefile);
    const tables =
      shapefiles.length > 0 ? shapefiles : zip.names.filter((name) => /\.([ct]sv|(geo)?json)$/i.test(name));
    if (tables.length > 1 && options.sheet === undefined) {
      throw badFile(
        path,
        `holds several tables: ${tables.slice(0, 20).map(quote).join(', ')}. Name one as the sheet.`,
      );
    }
    const member = (options.sheet === undefined ? tables[0] : findSheet(path, options.sheet, tables)) ?? '';
    const [name, source] = [`${member} in ${path}`, zip.member(member)];
    if (!source) throw badFile(path, `holds no workbook, shapefile, CSV or GeoJSON. Save it as ${FORMATS}.`);
    if (!isShapefile(member)) return openPlain(name, source, options, false);
    const { openShapefile } = await import('./shapefile.ts');
    return openShapefile(name, (extension) => zip.member(member.slice(0, -3) + extension), options);
  };
  try {
    return { ...(await openMember()), close: () => zip.close() };
  } catch (error) {
    zip.close();
    throw error;
  }
}

/** A NUL below the header is no proof, as fixed-width exports pad their cells with them. */
function hasBinaryBytes(head: Buffer): boolean {
  const [nul, lineEnd] = [head.indexOf(0), head.indexOf('\n')];
  const controls = head.filter((byte) => byte > 0 && byte < 9).length;
  return (nul >= 0 && (lineEnd < 0 || nul < lineEnd)) || controls > head.length / 100;
}

function isShapefile(name: string): boolean {
  return extname(name).toLowerCase() === '.shp';
}

function sibling(path: string, extension: string): string | undefined {
  return [extension, extension.toUpperCase()].map((ending) => path.slice(0, -3) + ending).find(existsSync);
}
