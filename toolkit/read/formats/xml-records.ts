import { stat } from 'node:fs/promises';
import { parse, relative } from 'node:path';
import type { HeritageRecord } from '../../../core/record.ts';
import { decodeText } from '../../../core/text/decode.ts';
import { elementsOf, namespaceOf, type XmlElement } from '../../../core/xml/element.ts';
import { parseXml, XmlError } from '../../../core/xml/parse-xml.ts';
import { midasRecordsIn } from '../../../providers/formats/midas/read-midas.ts';
import { readXmlRecord, withOriginal } from '../../../providers/formats/read-xml-record.ts';
import {
  badFile,
  checkSize,
  LIMITS,
  type ReadOptions,
  type RefusedRow,
  type Table,
  type TableRow,
} from './table.ts';
import { fileSource, headOf } from './text-source.ts';

/** Files of MIDAS, ISO 19139, DIF or Dublin Core, each with one record or many. */
export function openXmlRecords(path: string, files: readonly string[], { charset }: ReadOptions): Table {
  if (files.length === 0)
    throw badFile(path, 'is a folder with no .xml files in it. Name a table, or a folder of XML records.');
  return {
    format: 'XML records',
    unit: 'file',
    notes: [],
    async *rows() {
      for (const file of files) {
        checkSize(file, (await stat(file)).size, LIMITS.rowBytes);
        const bytes = await headOf(fileSource(file), LIMITS.rowBytes);
        yield* rowsOf(relative(path, file) || parse(file).base, decodeText(bytes, { charset }));
      }
    },
  };
}

function rowsOf(place: string, text: string): (TableRow | RefusedRow)[] {
  let root: XmlElement;
  try {
    root = parseXml(text);
  } catch (error) {
    if (error instanceof XmlError) return [{ place, refused: 'being malformed XML, or cut short' }];
    throw error;
  }
  const records = recordsIn(root, text);
  if (records.length === 0)
    return [{ place, refused: 'holding no MIDAS, ISO 19139, DIF or Dublin Core record' }];
  return records.map((record, index) => ({
    place: records.length > 1 ? `${place} (${index + 1})` : place,
    id: parse(place).name + (records.length > 1 ? `-${index + 1}` : ''),
    cells: Object.fromEntries(record.fields?.map(({ name, value }) => [name, value]) ?? []),
    record,
  }));
}

/**
 * Looks through wrappers, such as a catalogue's reply, for every record.
 * @param text the whole file, which is the original of a record that fills it.
 */
function recordsIn(element: XmlElement, text?: string): Partial<HeritageRecord>[] {
  const children = elementsOf(element);
  const isRecord =
    /^(m[di]_metadata|dif)$/.test(element.name) ||
    midasRecordsIn(element)[0] === element ||
    children.some(
      (child) => child.name === 'datafield' || (child.name === 'title' && hasDublinCoreTitle(element, child)),
    );
  const record = isRecord ? readXmlRecord(element) : undefined;
  return record ? [withOriginal(record, element, text)] : children.flatMap((child) => recordsIn(child));
}

/** Feeds, web pages and MIDAS's own header have titles too. */
function hasDublinCoreTitle(parent: XmlElement, title: XmlElement): boolean {
  return (
    namespaceOf(title)?.startsWith('http://purl.org/dc/') ??
    /^(dc|record|metadata|dc-record)$/.test(parent.name)
  );
}
