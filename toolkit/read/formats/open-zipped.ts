// Finds the table in a zip: a workbook, a KMZ, or a file of any other format among its members.
import { findSheet, onlyTable, othersNote } from './find-sheet.ts';
import { FILE_GEODATABASE } from './gdal-formats.ts';
import { extensionOf, FORMATS, openEntry, openGeodatabase, withExtension } from './open-entry.ts';
import { badFile, type ReadOptions, type Table } from './table.ts';
import { headOf, openText, type ByteSource, type TextSource } from './text-source.ts';
import type { Zip } from './zip.ts';

/** A zip's tables, in the order in which they are preferred. */
const ZIPPED_TABLES = [
  /\.shp$/i,
  /\.([ct]sv|(geo)?json)$/i,
  /\.(gpkg|gdb|tab|mif|fgb)$/i,
  /\.(kml|gml|gpx|xls|sqlite)$/i,
];
/** Downloads often have a table about the layer beside the layer itself. */
const ABOUT_THE_DATA = /metadata|readme|licen[cs]e/i;

export async function openZipped(path: string, zip: Zip, options: ReadOptions): Promise<Table> {
  if (zip.member('xl/workbook.xml')) return (await import('./workbook.ts')).openWorkbook(path, zip, options);
  const [mimeType, content] = [zip.member('mimetype'), zip.member('content.xml')];
  if (mimeType && content && (await headOf(mimeType)).includes('opendocument.spreadsheet'))
    return (await import('./ods.ts')).openOds(path, content, options);

  // A geodatabase is a folder, which stands for all that is in it.
  const names = [...new Set(zip.names.map((name) => name.replace(/(?<=\.gdb)\/.*/i, '')))];
  const kinds = ZIPPED_TABLES.map((pattern) => names.filter((name) => pattern.test(name)));
  const tables =
    kinds.find((found) => found.some((name) => !ABOUT_THE_DATA.test(name))) ??
    kinds.find((found) => found.length > 0) ??
    [];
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
  const isMember = kinds.flat().includes(options.sheet ?? '');
  const hasLayers =
    !isMember && tables.length === 1 && /\.(gpkg|gdb|gml|gpx|xls|sqlite)$/i.test(tables[0] ?? '');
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
  const table = await openEntry({ name, extension, source: memberAt(member), companion }, inner);
  const others = options.sheet === undefined ? othersNote('table', member, kinds.flat()) : [];
  return others.length > 0 ? { ...table, notes: [...table.notes, ...others] } : table;
}
