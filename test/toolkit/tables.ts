import { randomUUID } from 'node:crypto';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { strToU8, zipSync } from 'fflate';
import { afterAll, beforeAll } from 'vitest';
import { EVERYTHING } from '../../core/query/query.ts';
import { loadVocabulary } from '../../core/vocabulary/vocabulary.ts';
import { openDataset } from '../../toolkit/open-dataset.ts';

export const vocabulary = await loadVocabulary([]);
export let folder, indexDir;
const opened = [];

/** Gives a test file an empty folder for its tables and their indexes. Call it before anything else here. */
export function useTables() {
  // It is made only when tests run, so that a file whose tests are all skipped leaves nothing behind.
  folder = join(tmpdir(), `lychgate-tables-${randomUUID()}`);
  indexDir = join(folder, 'indexes');
  beforeAll(() => void mkdirSync(folder, { recursive: true }));
  afterAll(async () => {
    for (const dataset of opened.splice(0)) await dataset.close();
    rmSync(folder, { recursive: true });
  });
}

export function save(name, content) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export async function open(path, mapping, options) {
  const dataset = await openDataset(path, { vocabulary, indexDir, mapping, ...options });
  opened.push(dataset);
  return dataset;
}

let tables = 0;
/** Opens some text or bytes, under a name that says nothing of their format. */
export const publish = (content, mapping) => open(save(`table-${++tables}.dat`, content), mapping);

export const recordsOf = (dataset, level = 0) => dataset.search(EVERYTHING, level).page(0, Infinity);
export const read = async (content, mapping) => recordsOf(await publish(content, mapping));

/** The message of the refusal, with the file called FILE. */
export const refusal = (opening) =>
  opening.then(
    () => 'not refused',
    (error) =>
      `${error.code}: ${error.message.replaceAll(new RegExp(`${folder}/[\\w./-]*\\w`, 'g'), 'FILE')}`,
  );

export const csv = (rows, separator = ',') =>
  rows
    .map((row) =>
      row
        .map((cell) =>
          /["\n]/.test(cell) || String(cell).includes(separator)
            ? `"${String(cell).replaceAll('"', '""')}"`
            : cell,
        )
        .join(separator),
    )
    .join('\r\n');

export const zip = (members) =>
  zipSync(
    Object.fromEntries(
      Object.entries(members).map(([name, content]) => [
        name,
        typeof content === 'string' ? strToU8(content) : content,
      ]),
    ),
  );

/** A workbook laid out as Excel's are. A cell is text, a number, or `{ value, style }`: style 1 is a date, 2 is 00000. */
export function workbook(sheets) {
  const strings = [];
  const cell = (content, reference) => {
    if (content === '') return '';
    if (typeof content !== 'string')
      return `<c r="${reference}" s="${content.style ?? 0}"><f>1+1</f><v>${content.value ?? content}</v></c>`;
    const text = content.replaceAll('&', '&amp;');
    return `<c r="${reference}" t="s"><v>${strings.push(`<si><r><t>${text.slice(0, 2)}</t></r><r><t>${text.slice(2)}</t></r></si>`) - 1}</v></c>`;
  };
  const row = (cells, index) =>
    `<row r="${index + 1}">${cells.map((content, column) => cell(content, String.fromCharCode(65 + column) + (index + 1))).join('')}</row>`;
  const each = (write) => Object.keys(sheets).map(write).join('');
  const parts = Object.values(sheets).map((rows, index) => [
    `xl/worksheets/sheet${index}.xml`,
    `<worksheet><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
  ]);
  return zip({
    ...Object.fromEntries(parts),
    'xl/workbook.xml': `<workbook xmlns:r="r"><sheets>${each((name, index) => `<sheet name="${name}" r:id="r${index}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, index) => `<Relationship Id="r${index}" Target="worksheets/sheet${index}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.join('')}</sst>`,
    'xl/styles.xml':
      '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="00000"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>',
  });
}
