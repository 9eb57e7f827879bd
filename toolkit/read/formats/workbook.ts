import { posix } from 'node:path';
import { SaxesParser } from 'saxes';
import { columnKey, isKnownColumnName, POSITION_NAMES } from '../../../core/columns/role-clues.ts';
import { InputError, messageOf, quote } from '../../../core/input-error.ts';
import { decodeText } from '../../../core/text/decode.ts';
import { attribute, localName, select, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { LARGE_XML } from '../../../core/xml/limits.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { gridTable, type GridLine } from './grid-table.ts';
import { badFile, LIMITS, type ReadOptions, type Table } from './table.ts';
import { headOf, openText, type ByteSource } from './text-source.ts';
import { findSheet, type Zip } from './zip.ts';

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
/** Excel allows 255 characters, and a format of zeros pads every cell to its own length. */
const LONGEST_FORMAT = 255;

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
  const sheets = new Map<string, ByteSource>();
  for (const sheet of select(workbook, 'sheets/sheet')) {
    const link = links.find((candidate) => attribute(candidate, 'id') === attribute(sheet, 'id'));
    const source = zip.member(posix.resolve('/xl', attribute(link, 'target') ?? '').slice(1));
    const shown = options.sheet !== undefined || !/hidden/i.test(attribute(sheet, 'state') ?? '');
    if (source && shown) sheets.set(attribute(sheet, 'name') ?? '', source);
  }
  const from1904 = /1|true/.test(attribute(selectOne(workbook, 'workbookPr'), 'date1904') ?? '');
  const book: Book = {
    strings: await readStrings(path, zip.member('xl/sharedStrings.xml')),
    formats: formatsOf(await part('styles.xml')),
    epoch: from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30),
  };

  const names = [...sheets.keys()];
  const chosen = options.sheet === undefined ? names : [findSheet(path, options.sheet, names)];
  const opened = await Promise.allSettled(
    [...sheets]
      .filter(([name]) => chosen.includes(name))
      .map(([name, source]) => {
        const others = chosen
          .filter((other) => other !== name)
          .map(quote)
          .join(', ');
        const notes = others
          ? [`The sheet ${quote(name)} was read, and not ${others}. To read another, name the sheet.`]
          : [];
        return gridTable(
          path,
          { format: `workbook, sheet ${quote(name)}`, notes, lines: () => readLines(path, source, book) },
          options,
        );
      }),
  );
  // A cover, or a table that explains the columns, often comes before the records.
  const tables = opened.flatMap((result) => (result.status === 'fulfilled' ? [result.value] : []));
  const isPosition = (name: string): boolean =>
    POSITION_NAMES.some((pattern) => pattern.test(columnKey(name)));
  const likely = tables.filter(({ columns = [] }) => columns.filter(isKnownColumnName).length >= 2);
  const table = likely.find(({ columns }) => columns?.some(isPosition)) ?? likely[0] ?? tables[0];
  if (table) return table;
  throw opened[0]?.status === 'rejected' ? opened[0].reason : badFile(path, 'has no sheet of cells.');
}

function formatsOf(styles: XmlElement | undefined): string[] {
  const custom = new Map(
    select(styles, 'numFmts/numFmt').map((format) => [
      attribute(format, 'numFmtId'),
      attribute(format, 'formatCode')?.slice(0, LONGEST_FORMAT),
    ]),
  );
  return select(styles, 'cellXfs/xf').map((style) => {
    const id = attribute(style, 'numFmtId') ?? '';
    // Quoted text, escaped letters and [colours] say nothing of the number.
    return (custom.get(id) ?? (DATE_FORMATS.has(id) ? 'd' : '')).replace(/"[^"]*"|\\.|\[[^\]]*\]/g, '');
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

async function* readLines(path: string, source: ByteSource, book: Book): AsyncGenerator<GridLine> {
  let [place, cells]: [number, string[]] = [0, []];
  for await (const { name, attributes, text } of closedElements(path, source)) {
    if (name === 'row') {
      // A row whose number is damaged is taken to be the next, and is not lost among those above the header.
      place = Number(attributes.r) > place ? Number(attributes.r) : place + 1;
      yield { place, cells: Array.from(cells, (cell: string | undefined) => cell ?? '') };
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
  const format = book.formats[Number(style)] ?? '';
  if (/[dy]/i.test(format) && Math.abs(Number(text)) < 3e6) {
    const time = new Date(book.epoch + Math.round(Number(text) * 86_400) * 1000);
    return time.toISOString().slice(0, 19).replace('T00:00:00', '');
  }
  // Excel stores 17 figures and shows 15. A format of zeros is how it keeps the id 00123.
  const shown = String(Number(Number(text).toPrecision(15)));
  return /^0+$/.test(format) ? shown.padStart(format.length, '0') : shown;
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
