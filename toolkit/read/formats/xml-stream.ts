// Streams XML that is too large to hold, handing over the wanted elements one at a time as small trees.
// As with `parseXml`, a DOCTYPE is passed over: nothing is fetched and no declared entity is expanded.
import { SaxesParser } from 'saxes';
import { InputError, messageOf } from '../../../core/input-error.ts';
import { figures } from '../../../core/text/counted.ts';
import { localName, type XmlElement, type XmlNode } from '../../../core/xml/element.ts';
import { withoutForbiddenCharacters } from '../../../core/xml/write-xml.ts';
import { badFile, checkSize, LIMITS, tooLarge } from './table.ts';

export interface StreamedElement {
  readonly element: XmlElement;
  /** The elements that it lies in, outermost first. They have attributes but no children. */
  readonly ancestors: readonly XmlElement[];
}

/** An element takes four bytes as text and a hundred in memory, so a limit on bytes is not enough. */
const MOST_ELEMENTS = 500_000;
const LONGEST_MESSAGE = 200;

/** @param wanted local names in lower case. One that lies inside another is handed over only as part of it. */
export async function* streamElements(
  path: string,
  chunks: AsyncIterable<string>,
  wanted: ReadonlySet<string>,
): AsyncGenerator<StreamedElement> {
  const parser = new SaxesParser();
  const ancestors: XmlElement[] = [];
  const building: (XmlElement & { readonly children: XmlNode[] })[] = [];
  const finished: StreamedElement[] = [];
  let elementsHeld = 0;
  let charactersHeld = 0;

  parser.on('opentag', ({ name: tag, attributes }) => {
    if (ancestors.length + building.length >= LIMITS.depth)
      throw tooLarge(`${path} is nested too deeply`, `${LIMITS.depth} levels`);
    const element = { tag, name: localName(tag), attributes, children: [] };
    if (building.length === 0 && !wanted.has(element.name)) {
      ancestors.push(element);
      return;
    }
    if (++elementsHeld > MOST_ELEMENTS)
      throw tooLarge(`One row of ${path} has too many elements`, figures(MOST_ELEMENTS));
    building.at(-1)?.children.push(element);
    building.push(element);
  });
  parser.on('closetag', () => {
    const element = building.pop();
    if (building.length > 0) return;
    if (element) finished.push({ element, ancestors: [...ancestors] });
    else ancestors.pop();
    elementsHeld = 0;
    charactersHeld = 0;
  });
  const addText = (text: string): void => void building.at(-1)?.children.push(text);
  parser.on('text', addText);
  parser.on('cdata', addText);

  try {
    let hasStarted = false;
    for await (const chunk of chunks) {
      const text: string = hasStarted ? chunk : chunk.trimStart();
      hasStarted ||= text !== '';
      charactersHeld += text.length;
      parser.write(withoutForbiddenCharacters(text));
      checkSize(`One row of ${path}`, charactersHeld, LIMITS.rowBytes);
      yield* finished.splice(0);
    }
    parser.close();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw badFile(
      path,
      `is malformed XML, or cut short: ${messageOf(error).slice(0, LONGEST_MESSAGE)}`,
      error,
    );
  }
}
