import type { ColumnMapping, Row } from '../../../../core/columns/column-mapping.ts';
import { readRow } from '../../../../core/columns/read-row.ts';
import { recogniseColumns } from '../../../../core/columns/recognise-columns.ts';
import { columnKey, POSITION_NAMES } from '../../../../core/columns/role-clues.ts';
import type { HeritageRecord } from '../../../../core/record.ts';
import { mapInSteps, type Steps } from '../../../../core/steps.ts';
import { elementsOf, rawText, textAt, type XmlElement } from '../../../../core/xml/element.ts';
import { isSmallXml } from '../../../../core/xml/limits.ts';
import { xml } from '../../../../core/xml/write-xml.ts';
import { columnNames, columnSample } from '../../../formats/column-sample.ts';
import { midasRecordsIn, readMidas } from '../../../formats/midas/read-midas.ts';
import type { FieldOverrides } from '../field-overrides.ts';

/** Names that mean nothing without their parent's: `Parish/Name` is read as `ParishName`. */
const VAGUE_NAME = /^(name|value|term|label|text)$/;

/** What each result holds, whether as MIDAS or as flat fields. Undefined for one that holds no record. */
export function* readRecords(
  results: readonly XmlElement[],
  overrides?: FieldOverrides,
): Steps<(Partial<HeritageRecord> | undefined)[]> {
  const items = yield* mapInSteps(results, (item) => (isSmallXml(item) ? item : xml('Result')));
  const midas = yield* mapInSteps(items, (item) => midasRecordsIn(item)[0]);
  const rows = yield* mapInSteps(items, (item, index) =>
    midas[index] || textAt(item, '//Error') ? {} : rowOf(item),
  );
  let mapping: ColumnMapping | undefined;
  const columns = (): ColumnMapping => (mapping ??= columnsOf(rows));
  const found = yield* mapInSteps(rows, (row, index) =>
    midas[index] ? readMidas(midas[index]) : readRow(columns(), row, { fallbackUid: '' }).record,
  );
  return (overrides ? yield* overrides(items, found) : found).map((record) =>
    record.uid || record.title || record.summary || record.location || record.types?.length
      ? record
      : undefined,
  );
}

function columnsOf(rows: readonly Row[]): ColumnMapping {
  const names = columnNames(rows);
  const filled = rows.filter((row) => Object.keys(row).length > 0);
  // Each page is judged afresh, so a guess from its values would differ from one page to the next.
  return recogniseColumns(names, columnSample(filled, names.length).map(withoutZeros), { reserved: names });
}

/** Zeros stand for no position, and a page with many would hide which columns hold the other records'. */
function withoutZeros(row: Row): Row {
  const isPosition = (name: string): boolean => POSITION_NAMES.some((names) => names.test(columnKey(name)));
  return Object.fromEntries(
    Object.entries(row).filter(([name, value]) => Number(value) !== 0 || !isPosition(name)),
  );
}

/** A result as a table's row: a column for each of its attributes and for each name of an innermost element. */
function rowOf(item: XmlElement): Row {
  const cells = new Map<string, string[]>();
  const add = (name: string, value: string): void => {
    if (value.trim() === '') return;
    const values = cells.get(name) ?? [];
    values.push(value);
    cells.set(name, values);
  };
  const visit = (element: XmlElement, parentName: string): void => {
    const name = element.tag.slice(element.tag.lastIndexOf(':') + 1);
    const children = elementsOf(element);
    if (children.length === 0)
      add(VAGUE_NAME.test(element.name) ? parentName + name : name, rawText(element));
    for (const child of children) visit(child, name);
  };
  // A lone child that holds all the fields is only a wrapper.
  const [only, ...others] = elementsOf(item);
  const holders = only && others.length === 0 && elementsOf(only).length > 1 ? [item, only] : [item];
  for (const [name, value] of holders.flatMap(({ attributes }) => Object.entries(attributes))) {
    if (!/^xmlns$|:/.test(name)) add(name, value);
  }
  for (const field of elementsOf(holders.at(-1))) visit(field, '');
  return Object.fromEntries(
    [...cells].map(([name, values]) => [name, values.length > 1 ? values : values[0]]),
  );
}
