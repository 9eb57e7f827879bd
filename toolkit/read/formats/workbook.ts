import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { InputError, messageOf } from '../../../core/input-error.ts';
import { figures } from '../../../core/text/counted.ts';
import { decodeText } from '../../../core/text/decode.ts';
import { attribute, localName, select, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { LARGE_XML } from '../../../core/xml/limits.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { epochOf, plainFormat, shownNumber } from './excel-numbers.ts';
import { chooseSheet, type Merge, type Sheet, type SheetLine } from './sheets.ts';
import { badFile, LIMITS, tooLarge, type ReadOptions, type Table } from './table.ts';
import { headOf, openText, type ByteSource } from './text-source.ts';
import type { Zip } from './zip.ts';

/** What a workbook's cells refer to. ECMA-376 part 1, section 18. */
interface Book {
  readonly strings: readonly string[];
  /** The number format of each cell style. */
  readonly formats: readonly string[];
  /** The time of day number 0. */
  readonly epoch: number;
}

/** The numbers of the built-in formats that show dates (18.8.30). */
const DATE_FORMATS = new Set(['14', '15', '16', '17', '22']);

/** A sheet ends at column XFD. */
const MAX_COLUMNS = 16_384;

const MERGE = /mergeCell\s+ref=["']([A-Z]{1,3})(\d+):[A-Z]{1,3}(\d+)/g;
const LONGEST_MERGE_TAG = 200;

/** One sheet of an xlsx workbook, streamed: the libraries that read one hold all of it in memory. */
export async function openWorkbook(path: string, zip: Zip, options: ReadOptions): Promise<Table> {
  const part = async (name: string): Promise<XmlElement | undefined> => {
    const source = zip.member(`xl/${name}`);
    try {
      return source && parseXml(decodeText(await headOf(source, LIMITS.rowBytes)), LARGE_XML);
    } catch (error) {
      throw damaged(path, error);
    }
  };
  const workbook = await part('workbook.xml');
  const links = select(await part('_rels/workbook.xml.rels'), 'relationship');
  const from1904 = /1|true/.test(attribute(selectOne(workbook, 'workbookPr'), 'date1904') ?? '');
  const book: Book = {
    strings: await readStrings(path, zip.member('xl/sharedStrings.xml')),
    formats: formatsOf(await part('styles.xml')),
    epoch: epochOf(from1904),
  };

  const sheets = select(workbook, 'sheets/sheet').flatMap((sheet): Sheet[] => {
    const link = links.find((candidate) => attribute(candidate, 'id') === attribute(sheet, 'id'));
    const source = zip.member(posix.resolve('/xl', attribute(link, 'target') ?? '').slice(1));
    if (!source) return [];
    let merges: Promise<Map<number, Merge[]>> | undefined;
    return [
      {
        name: attribute(sheet, 'name') ?? '',
        isHidden: /hidden/i.test(attribute(sheet, 'state') ?? ''),
        async *lines() {
          merges ??= readMerges(path, source);
          yield* readLines(path, source, book, await merges);
        },
      },
    ];
  });
  return chooseSheet(path, sheets, options);
}

/** By first row. They are listed after the cells, so the sheet is searched for them first, without being parsed. */
async function readMerges(path: string, source: ByteSource): Promise<Map<number, Merge[]>> {
  const merges = new Map<number, Merge[]>();
  let count = 0;
  let unfinished = '';
  for await (const chunk of source()) {
    const text = unfinished + chunk.toString('latin1');
    const end = text.lastIndexOf('>') + 1;
    unfinished = text.slice(end).slice(-LONGEST_MERGE_TAG);
    for (const [, letters = '', first, last] of text.slice(0, end).matchAll(MERGE)) {
      if (++count > LIMITS.rows) throw tooLarge(`${path} has too many merged cells`, figures(LIMITS.rows));
      const inRow = merges.get(Number(first)) ?? [];
      inRow.push({ column: columnOf(letters), lastRow: Number(last) });
      merges.set(Number(first), inRow);
    }
  }
  return merges;
}

function formatsOf(styles: XmlElement | undefined): string[] {
  const custom = new Map(
    select(styles, 'numFmts/numFmt').map((format) => [
      attribute(format, 'numFmtId'),
      attribute(format, 'formatCode'),
    ]),
  );
  return select(styles, 'cellXfs/xf').map((style) => {
    const id = attribute(style, 'numFmtId') ?? '';
    return plainFormat(custom.get(id) ?? (DATE_FORMATS.has(id) ? 'd' : ''));
  });
}

async function readStrings(path: string, source: ByteSource | undefined): Promise<string[]> {
  const strings: string[] = [];
  if (!source) return strings;
  for await (const { name, text } of closedElements(path, source)) {
    // A copy, as a slice would keep the whole piece of XML that it came from in memory.
    if (name === 'si') strings.push(Buffer.from(text).toString());
  }
  return strings;
}

async function* readLines(
  path: string,
  source: ByteSource,
  book: Book,
  merges: ReadonlyMap<number, Merge[]>,
): AsyncGenerator<SheetLine> {
  let [place, cells]: [number, string[]] = [0, []];
  for await (const { name, attributes, text } of closedElements(path, source)) {
    if (name === 'row') {
      // A row whose number is damaged is taken to be the next, and is not lost among those above the header.
      place = Number(attributes.r) > place ? Number(attributes.r) : place + 1;
      yield {
        place,
        cells: Array.from(cells, (cell: string | undefined) => cell ?? ''),
        merges: merges.get(place),
      };
      cells = [];
    } else {
      const column = /^[A-Z]/.test(attributes.r ?? '') ? columnOf(attributes.r ?? '') : cells.length;
      if (column >= MAX_COLUMNS) throw damaged(path, `row ${place + 1} is wider than a sheet can be.`);
      cells[column] = valueOf(text, attributes, book);
    }
  }
}

function columnOf(reference: string): number {
  const letters = /^[A-Z]{0,3}/.exec(reference)?.[0] ?? '';
  return Buffer.from(letters).reduce((column, letter) => column * 26 + letter - 64, 0) - 1;
}

function valueOf(
  text: string,
  { t: type = 'n', s: style = '0' }: Record<string, string>,
  book: Book,
): string {
  if (text === '' || type === 'e') return '';
  if (type === 's') return book.strings[Number(text)] ?? '';
  if (type === 'b') return text === '1' ? 'TRUE' : 'FALSE';
  if (type !== 'n') return text;
  return shownNumber(Number(text), book.formats[Number(style)] ?? '', book.epoch);
}

interface ClosedElement {
  readonly name: string;
  readonly attributes: Record<string, string>;
  readonly text: string;
}

/** Each shared string, cell and row as it ends, with its value: not its formula, nor a phonetic guide. */
async function* closedElements(path: string, source: ByteSource): AsyncGenerator<ClosedElement> {
  const parser = new SaxesParser({ position: false, xmlns: false });
  let closed: ClosedElement[] = [];
  let [text, inValue, inGuide] = ['', false, false];
  parser.on('opentag', (tag) => {
    const name = localName(tag.name);
    inGuide ||= name === 'rph';
    inValue = !inGuide && (name === 'v' || name === 't');
  });
  parser.on('text', (content) => (text += inValue ? content : ''));
  parser.on('closetag', (tag) => {
    const name = localName(tag.name);
    inValue = false;
    inGuide &&= name !== 'rph';
    if (name !== 'c' && name !== 'si' && name !== 'row') return;
    closed.push({ name, attributes: tag.attributes, text: unescaped(text) });
    text = '';
  });
  try {
    for await (const chunk of (await openText(source, 'utf-8')).chunks()) {
      parser.write(chunk);
      yield* closed;
      closed = [];
    }
    parser.close();
  } catch (error) {
    throw damaged(path, error);
  }
}

function damaged(path: string, error: unknown): Error {
  return error instanceof InputError
    ? error
    : badFile(path, `is a damaged workbook: ${messageOf(error)}`, error);
}

/** Excel writes a control character as _x000D_. */
function unescaped(text: string): string {
  if (!text.includes('_x')) return text;
  return text.replace(/_x([\dA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}
