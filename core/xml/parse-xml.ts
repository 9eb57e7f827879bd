import { SaxesParser } from 'saxes';
import { messageOf } from '../input-error.ts';
import { localName, type XmlElement, type XmlNode } from './element.ts';
import { withoutForbiddenCharacters } from './write-xml.ts';

const MAX_DEPTH = 200;

export class XmlError extends Error {
  override readonly name = 'XmlError';
}

interface OpenElement extends XmlElement {
  readonly children: XmlNode[];
}

/**
 * Decoded text as a tree. A DOCTYPE is passed over: nothing is fetched and no declared entity is expanded.
 * @throws XmlError when the document is malformed, cut short or absurdly deep.
 */
export function parseXml(text: string): XmlElement {
  const parser = new SaxesParser();
  const open: OpenElement[] = [];
  let root: XmlElement | undefined;
  const addText = (content: string): void => void open.at(-1)?.children.push(content);

  parser.on('opentag', ({ name: tag, attributes }) => {
    if (open.length === MAX_DEPTH) parser.fail(`elements are nested more than ${MAX_DEPTH} deep.`);
    const parent = open.at(-1);
    let namespaces = parent?.namespaces;
    for (const key in attributes) {
      if (key.startsWith('xmlns')) namespaces = { ...namespaces, [key]: attributes[key] ?? '' };
    }
    const element = { tag, name: localName(tag), attributes, children: [], namespaces };
    parent?.children.push(element);
    root ??= element;
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  parser.on('text', addText);
  parser.on('cdata', addText);

  try {
    parser.write(repairXml(text)).close();
  } catch (error) {
    throw new XmlError(`Malformed XML at line ${messageOf(error)}`, { cause: error });
  }
  if (!root) throw new XmlError('The XML document is empty.');
  return root;
}

/**
 * Removes what real servers write and parsers refuse: a byte-order mark or blank line before the
 * declaration, and characters that XML forbids, which ASP.NET emits raw and as references such as `&#xB;`.
 */
export function repairXml(text: string): string {
  return withoutForbiddenCharacters(text.trimStart()).replace(/&#(x[\da-f]+|\d+);/gi, (reference, digits) => {
    const code = Number(`0${String(digits)}`);
    const allowed =
      code >= 0x20
        ? code < 0xd800 || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff)
        : code === 9 || code === 10 || code === 13;
    return allowed ? reference : ' ';
  });
}
