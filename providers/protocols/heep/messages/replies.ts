import { makeRecord, type HeritageRecord } from '../../../../core/record.ts';
import { mapInSteps, type Steps } from '../../../../core/steps.ts';
import {
  attribute,
  briefTextAt,
  elementsOf,
  outermost,
  select,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import { isSmallXml } from '../../../../core/xml/limits.ts';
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
  const reported = elementsOf(root).find((part) => names.includes(part.name) && errorText(part) !== '');
  return reported && errorText(reported);
}

export function writeSummary({ count, available }: Summary): XmlElement {
  return xml('FISHXML_QuerySummary', {}, xml('count', {}, count), optionalXml('available', available));
}

export function readSummary(root: XmlElement, { countNames, limitNames }: Dialect): Summary {
  const elements = [root, ...select(root, '//*')];
  const numberNamed = (names: readonly string[]): number | undefined => {
    const values = names.flatMap((name) =>
      elements.map((element) =>
        element.name === name.toLowerCase() ? briefTextAt(element) : attribute(element, name),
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

/** The first `most` records of a reply to GetData. */
export function* readData(root: XmlElement, most: number): Steps<Item[]> {
  const lists = outermost(root, ({ name }) => name === 'monuments' || name === 'objects');
  yield;
  const elements =
    lists.length > 0
      ? select(lists, '*').filter(({ name }) => name === 'monument' || name === 'object')
      : midasRecordsIn(root);
  const isEmptyAnswer = (): boolean => root.name.startsWith('fish') && Number(briefTextAt(root) ?? 0) === 0;
  if (lists.length + elements.length === 0 && !isEmptyAnswer()) {
    throw new ProviderError("The provider's reply held no list of MIDAS records.");
  }
  yield;
  return yield* mapInSteps(elements.slice(0, most), (element) => {
    const found = isSmallXml(element) ? readMidas(element) : {};
    if (Object.keys(found).length === 0) return { record: undefined, element };
    return { record: makeRecord({ ...found, uid: found.uid ?? contentUid(element) }), element };
  });
}
