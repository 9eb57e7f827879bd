import { makeRecord, type HeritageRecord } from '../../../../core/record.ts';
import { attribute, elementsOf, select, textAt, type XmlElement } from '../../../../core/xml/element.ts';
import { optionalXml, xml } from '../../../../core/xml/write-xml.ts';
import { contentUid } from '../../../formats/content-uid.ts';
import { errorText } from '../../../formats/error-text.ts';
import { midasRecordsIn, readMidas } from '../../../formats/midas/read-midas.ts';
import { ProviderError } from '../../../provider-error.ts';
import type { Dialect } from '../dialect.ts';

export interface Summary {
  readonly count: number;
  /** How many of them the service will hand over, when that is fewer. */
  readonly available?: number;
}

export interface Item {
  /** Undefined when nothing in it could be read. */
  readonly record: HeritageRecord | undefined;
  readonly element: XmlElement;
}

export function writeException(reason: string): XmlElement {
  return xml('FISHXML_Exception', {}, xml('exception', {}, reason));
}

/** What an exception says. Undefined for any other reply. */
export function readException(root: XmlElement, { exceptionNames }: Dialect): string | undefined {
  const names = exceptionNames.map((name) => name.toLowerCase());
  if (names.includes(root.name)) return errorText(root);
  // Inside another reply, an empty element says that there was no error.
  return elementsOf(root)
    .filter(({ name }) => names.includes(name))
    .map(errorText)
    .find(Boolean);
}

export function writeSummary({ count, available }: Summary): XmlElement {
  return xml('FISHXML_QuerySummary', {}, xml('count', {}, count), optionalXml('available', available));
}

export function readSummary(root: XmlElement, { countNames, limitNames }: Dialect): Summary {
  const elements = [root, ...select(root, '//*')];
  const numberNamed = (names: readonly string[]): number | undefined => {
    const values = names.flatMap((name) =>
      elements.map((element) =>
        element.name === name.toLowerCase() ? textAt(element) : attribute(element, name),
      ),
    );
    const found = values.find((value) => /^\d{1,10}$/.test(value ?? ''));
    return found === undefined ? found : Number(found);
  };
  const count = numberNamed(countNames);
  if (count === undefined) throw new ProviderError("The provider's summary held no count.");
  return { count, available: numberNamed(limitNames) };
}

/** The lists of a reply to GetData as one document. Only a mix of monuments and finds needs a wrapper. */
export function writeData(lists: readonly XmlElement[]): XmlElement {
  return lists.length > 1 ? xml('FISHXML_Data', {}, lists) : (lists[0] ?? xml('monuments'));
}

export function readData(root: XmlElement): Item[] {
  const lists = listsIn(root);
  const elements =
    lists.length > 0
      ? lists.flatMap(elementsOf).filter(({ name }) => name === 'monument' || name === 'object')
      : midasRecordsIn(root);
  const isEmptyAnswer = (): boolean => root.name.startsWith('fish') && Number(textAt(root) ?? 0) === 0;
  if (lists.length + elements.length === 0 && !isEmptyAnswer()) {
    throw new ProviderError("The provider's reply held no list of MIDAS records.");
  }
  return elements.map((element) => {
    const found = readMidas(element);
    if (Object.keys(found).length === 0) return { record: undefined, element };
    return { record: makeRecord({ ...found, uid: found.uid ?? contentUid(element) }), element };
  });
}

function listsIn(element: XmlElement): XmlElement[] {
  return /^(monuments|objects)$/.test(element.name) ? [element] : elementsOf(element).flatMap(listsIn);
}
