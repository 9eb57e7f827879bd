import type { Steps } from '../steps.ts';
import { compact } from '../text/compact.ts';
import { localName, type NamespaceScope, type XmlElement, type XmlNode } from './element.ts';

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Lists are flattened; `undefined` and `false` are left out, so that optional parts read inline. */
export type XmlContent = XmlNode | number | undefined | false | readonly XmlContent[];

const PIECE_LENGTH = 32 * 1024;

/** Builds an element. Text and attribute values are escaped when it is written; names are trusted. */
export function xml(tag: string, attributes: Attributes = {}, ...content: XmlContent[]): XmlElement {
  const written: Record<string, string> = {};
  for (const key in attributes) {
    const value = attributes[key];
    if (value !== undefined) written[key] = String(value);
  }
  const children: XmlNode[] = [];
  append(content, children);
  return { tag, name: localName(tag), attributes: written, children };
}

/** An element without attributes, or nothing when it would be empty. */
export function optionalXml(tag: string, ...content: XmlContent[]): XmlElement | undefined {
  const element = xml(tag, {}, content);
  return element.children.length > 0 ? element : undefined;
}

/** An element as text. One cut from a parsed document keeps the namespaces that it inherited. */
export function writeXml(element: XmlElement): string {
  return write(standingAlone(element));
}

/** As `writeXml`, for a parsed element of any size. Undefined if the text would be longer than `most`. */
export function* writeXmlInSteps(root: XmlElement, most: number): Steps<string | undefined> {
  const pieces: string[] = [];
  let piece = '';
  let length = 0;
  for (const fragment of fragmentsOf(standingAlone(root))) {
    piece += fragment;
    if (piece.length < PIECE_LENGTH) continue;
    pieces.push(compact(piece));
    length += piece.length;
    if (length > most) return undefined;
    piece = '';
    yield;
  }
  return pieces.join('') + piece;
}

/**
 * An element that has been written already, and can be put inside another. A large reply is built of these, so
 * that it is written a record at a time and never held as one tree.
 */
export function prewritten(element: XmlElement): XmlElement {
  return { ...xml(element.tag), written: compact(write(element)) };
}

export function writeXmlDocument(root: XmlElement): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${writeXml(root)}`;
}

const ESCAPES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Text made safe as the content of an XML or HTML element. */
export function escapeXml(text: string): string {
  return escape(text, /[&<>\r]/g);
}

/** Replaces with spaces the characters that XML 1.0 cannot hold even when escaped. */
export function withoutForbiddenCharacters(text: string): string {
  // eslint-disable-next-line no-control-regex -- control characters are what this looks for
  return text.replace(/[\0-\x08\v\f\x0e-\x1f\ufffe\uffff]/g, ' ');
}

function escape(text: string, special: RegExp): string {
  // Most text needs nothing, and one look is much quicker than two replacements.
  if (!/[^ -\ufffd]|[&<>"]/.test(text)) return text;
  return withoutForbiddenCharacters(text).replace(special, (c) => ESCAPES[c] ?? `&#${c.charCodeAt(0)};`);
}

function append(content: XmlContent, children: XmlNode[]): void {
  if (content === undefined || content === false || content === '') return;
  if (typeof content !== 'object') children.push(String(content));
  else if ('tag' in content) children.push(content);
  else for (const part of content) append(part, children);
}

function asCdata(text: string): string {
  return `<![CDATA[${withoutForbiddenCharacters(text).replaceAll(']]>', ']]]]><![CDATA[>')}]]>`;
}

function standingAlone(element: XmlElement): XmlElement {
  if (!element.namespaces) return element;
  return { ...element, attributes: { ...declarationsIn(element.namespaces), ...element.attributes } };
}

function declarationsIn({ attributes, outer }: NamespaceScope): Record<string, string> {
  const declarations = outer ? declarationsIn(outer) : {};
  for (const key in attributes) if (key.startsWith('xmlns')) declarations[key] = attributes[key] ?? '';
  return declarations;
}

function escapeAttribute(value: string): string {
  return escape(value, /[&<>"\t\n\r]/g);
}

function write({ tag, attributes, children, cdata, written }: XmlElement): string {
  if (written !== undefined) return written;
  let text = `<${tag}`;
  for (const key in attributes) text += ` ${key}="${escapeAttribute(attributes[key] ?? '')}"`;
  if (children.length === 0) return `${text}/>`;
  text += '>';
  const writeText = cdata ? asCdata : escapeXml;
  for (const node of children) text += typeof node === 'string' ? writeText(node) : write(node);
  return `${text}</${tag}>`;
}

/** What `write` gives, in fragments of which none is long. A stack saves passing each up through every ancestor. */
function* fragmentsOf(root: XmlElement): Generator<string> {
  const open: { readonly endTag: string; readonly nodes: Iterator<XmlNode, undefined> }[] = [
    { endTag: '', nodes: [root].values() },
  ];
  for (let parent = open.at(-1); parent; parent = open.at(-1)) {
    const node = parent.nodes.next().value;
    if (node === undefined) {
      open.pop();
      yield parent.endTag;
    } else if (typeof node === 'string') {
      yield* inPieces(node, escapeXml);
    } else {
      yield `<${node.tag}`;
      for (const key in node.attributes) {
        yield ` ${key}="`;
        yield* inPieces(node.attributes[key] ?? '', escapeAttribute);
        yield '"';
      }
      yield node.children.length === 0 ? '/>' : '>';
      if (node.children.length > 0) open.push({ endTag: `</${node.tag}>`, nodes: node.children.values() });
    }
  }
}

function* inPieces(text: string, escaped: (piece: string) => string): Generator<string> {
  for (let at = 0; at < text.length; at += PIECE_LENGTH) yield escaped(text.slice(at, at + PIECE_LENGTH));
}
