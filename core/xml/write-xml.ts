import { localName, type XmlElement, type XmlNode } from './element.ts';

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Lists are flattened; `undefined` and `false` are left out, so that optional parts read inline. */
export type XmlContent = XmlNode | number | undefined | false | readonly XmlContent[];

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
  return write({ ...element, attributes: { ...element.namespaces, ...element.attributes } });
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

function write({ tag, attributes, children, cdata }: XmlElement): string {
  let text = `<${tag}`;
  for (const key in attributes) text += ` ${key}="${escape(attributes[key] ?? '', /[&<>"\t\n\r]/g)}"`;
  if (children.length === 0) return `${text}/>`;
  text += '>';
  const writeText = cdata ? asCdata : escapeXml;
  for (const node of children) text += typeof node === 'string' ? writeText(node) : write(node);
  return `${text}</${tag}>`;
}
