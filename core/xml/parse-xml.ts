// Parses XML into the plain elements of element.ts, a piece of the text at a time, and within limits.
import { SaxesParser } from 'saxes';
import { messageOf } from '../input-error.ts';
import { atOnce, type Steps } from '../steps.ts';
import { compact } from '../text/compact.ts';
import { localName, type NamespaceScope, type XmlElement, type XmlNode } from './element.ts';
import { ANY_XML, type XmlLimits } from './limits.ts';
import { withoutForbiddenCharacters } from './write-xml.ts';

// No real document comes near these, so they hold whatever the other limits are.
const MAX_DEPTH = 200;
const MAX_ATTRIBUTES = 1000;
const MAX_NAMESPACES = 1000;
const MAX_NAMES = 50_000;
const MAX_NAME_LENGTH = 500;

const PIECE_LENGTH = 32 * 1024;
const PIECES_BETWEEN_COMPACTIONS = 32;
/** As in "&#x0010FFFF;". */
const LONGEST_REFERENCE = 12;
/** The parser's messages quote the document. */
const LONGEST_MESSAGE = 300;

const NO_ATTRIBUTES: XmlElement['attributes'] = {};
const NO_CHILDREN: XmlElement['children'] = [];

export class XmlError extends Error {
  override readonly name = 'XmlError';
}

/** A document that may be well formed, but is past a limit. */
export class XmlTooLarge extends XmlError {
  /** Such as "more than 1,000 attributes on one element". */
  readonly excess: string;

  constructor(limit: number, what: string) {
    const excess = `more than ${limit.toLocaleString('en-GB')} ${what}`;
    super(`The XML has ${excess}.`);
    this.excess = excess;
  }
}

/**
 * Decoded text as a tree. A DOCTYPE is passed over: nothing is fetched and no declared entity is expanded.
 * @throws XmlError when the document is malformed, cut short or absurdly deep, and XmlTooLarge past a limit.
 */
export function parseXml(text: string, limits = ANY_XML): XmlElement {
  return atOnce(parseXmlInSteps(text, limits));
}

export function* parseXmlInSteps(text: string, limits: XmlLimits): Steps<XmlElement> {
  if (text.length > limits.characters) throw new XmlTooLarge(limits.characters, 'characters');
  const tree = new TreeBuilder(limits);
  const parser = new SaxesParser();
  parser.on('attribute', ({ name, value }) => tree.addAttribute(name, value));
  parser.on('opentag', ({ name }) => tree.open(name));
  parser.on('closetag', () => tree.close());
  parser.on('text', (content) => tree.addText(content));
  parser.on('cdata', (content) => tree.addText(content));

  try {
    const source = text.trimStart();
    for (let from = 0, pieces = 1; from < source.length; pieces++) {
      const to = endOfPiece(source, from);
      parser.write(withoutForbidden(source.slice(from, to)));
      if (pieces % PIECES_BETWEEN_COMPACTIONS === 0) compactUnfinishedText(parser);
      from = to;
      yield;
    }
    parser.close();
  } catch (error) {
    if (error instanceof XmlError) throw error;
    throw new XmlError(`Malformed XML at line ${messageOf(error).slice(0, LONGEST_MESSAGE)}`);
  }
  return tree.root();
}

/**
 * Removes what real servers write and parsers refuse: a byte-order mark or blank line before the
 * declaration, and characters that XML forbids, which ASP.NET emits raw and as references such as `&#xB;`.
 */
export function repairXml(text: string): string {
  return withoutForbidden(text.trimStart());
}

function withoutForbidden(text: string): string {
  return withoutForbiddenCharacters(text).replace(/&#(x[\da-f]+|\d+);/gi, (reference, digits) => {
    const code = Number(`0${String(digits)}`);
    const allowed =
      code >= 0x20
        ? code < 0xd800 || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff)
        : code === 9 || code === 10 || code === 13;
    return allowed ? reference : ' ';
  });
}

/** A piece does not end inside a character reference, which has to be seen whole to be repaired. */
function endOfPiece(text: string, from: number): number {
  const end = from + PIECE_LENGTH;
  if (end >= text.length) return text.length;
  const ampersand = text.slice(end - LONGEST_REFERENCE, end).lastIndexOf('&');
  return ampersand < 0 ? end : end - LONGEST_REFERENCE + ampersand;
}

/**
 * Saxes builds a text by joining a piece for each entity and line end, in its private field `text`. Left as
 * pieces, 30 MB of XML that is escaped inside a SOAP string takes 400 MB.
 */
function compactUnfinishedText(parser: SaxesParser): void {
  const unfinished: unknown = Reflect.get(parser, 'text');
  if (typeof unfinished === 'string') Reflect.set(parser, 'text', compact(unfinished));
}

interface Name {
  readonly tag: string;
  readonly name: string;
}

interface OpenElement {
  readonly name: Name;
  readonly attributes: XmlElement['attributes'];
  readonly namespaces: NamespaceScope | undefined;
  /** How many declarations of namespaces it and its ancestors have. */
  readonly declarations: number;
  /** Where its children start among the waiting nodes. */
  readonly firstChild: number;
  childElements: number;
}

/** Makes elements of the parser's events. They share their names and their empty parts, to save memory. */
class TreeBuilder {
  readonly #limits: XmlLimits;
  readonly #names = new Map<string, Name>();
  readonly #open: OpenElement[] = [];
  /** The children of all the open elements, in order. */
  readonly #waiting: XmlNode[] = [];
  #nodes = 0;
  /** What has been read of the start tag that the parser is in. */
  #attributes: Record<string, string> | undefined;
  #attributeCount = 0;
  #declarations = 0;

  constructor(limits: XmlLimits) {
    this.#limits = limits;
  }

  addAttribute(written: string, value: string): void {
    this.#countNode();
    this.#attributeCount++;
    if (this.#attributeCount > MAX_ATTRIBUTES)
      throw new XmlTooLarge(MAX_ATTRIBUTES, 'attributes on one element');
    if (written.startsWith('xmlns')) this.#declarations++;
    this.#attributes ??= {};
    this.#attributes[this.#nameOf(written).tag] = compact(value);
  }

  open(tag: string): void {
    this.#countNode();
    if (this.#open.length === MAX_DEPTH)
      throw new XmlError(`The XML has elements nested more than ${MAX_DEPTH} deep.`);
    const parent = this.#open.at(-1);
    if (parent) parent.childElements++;
    if (parent && parent.childElements > this.#limits.children)
      throw new XmlTooLarge(this.#limits.children, 'elements in one element');
    const declarations = (parent?.declarations ?? 0) + this.#declarations;
    if (declarations > MAX_NAMESPACES) throw new XmlTooLarge(MAX_NAMESPACES, 'namespaces in force');

    const attributes = this.#attributes ?? NO_ATTRIBUTES;
    const outer = parent?.namespaces;
    this.#open.push({
      name: this.#nameOf(tag),
      attributes,
      namespaces: this.#declarations > 0 ? { attributes, outer } : outer,
      declarations,
      firstChild: this.#waiting.length,
      childElements: 0,
    });
    this.#attributes = undefined;
    this.#attributeCount = 0;
    this.#declarations = 0;
  }

  addText(text: string): void {
    if (this.#open.length === 0) return;
    this.#countNode();
    this.#waiting.push(compact(text));
  }

  close(): void {
    const closed = this.#open.pop();
    if (!closed) return;
    const { name, attributes, namespaces, firstChild } = closed;
    const children = firstChild === this.#waiting.length ? NO_CHILDREN : this.#waiting.splice(firstChild);
    this.#waiting.push({ tag: name.tag, name: name.name, attributes, children, namespaces });
  }

  root(): XmlElement {
    const [root] = this.#waiting;
    if (typeof root !== 'object') throw new XmlError('The XML document is empty.');
    return root;
  }

  #countNode(): void {
    this.#nodes++;
    if (this.#nodes > this.#limits.nodes)
      throw new XmlTooLarge(this.#limits.nodes, 'elements, attributes and texts');
  }

  #nameOf(written: string): Name {
    const known = this.#names.get(written);
    if (known) return known;
    if (written.length > MAX_NAME_LENGTH) throw new XmlTooLarge(MAX_NAME_LENGTH, 'characters in one name');
    if (this.#names.size === MAX_NAMES) throw new XmlTooLarge(MAX_NAMES, 'different names');
    const tag = compact(written);
    const name = { tag, name: localName(tag) };
    this.#names.set(tag, name);
    return name;
  }
}
