// Finds records in a reply's text. Parsing loses comments and the way that text was escaped, and a catalogue should
// give a document back just as it came.
import type { XmlElement } from '../../../core/xml/element.ts';
import { repairXml } from '../../../core/xml/parse-xml.ts';

/** MARC and other formats also have a `record`, but only the protocol's own begins with a header. */
const RECORD_START = /<(?:[\w.-]{1,50}:)?record(?:\s[^<>]{0,2000})?>\s*<(?:[\w.-]{1,50}:)?header[\s>]/g;
const MOST_RECORDS = 10_000;

/** Where each record begins. Empty if there are too many to look at one by one. */
export function recordStarts(reply: string): number[] {
  const starts: number[] = [];
  for (const { index } of reply.matchAll(RECORD_START)) {
    if (starts.length === MOST_RECORDS) return [];
    starts.push(index);
  }
  return starts;
}

/** A document's own text within its record's. Undefined if it cannot be told apart, or could not stand alone. */
export function writtenDocument(
  record: string,
  metadata: XmlElement,
  document: XmlElement,
): string | undefined {
  const opening = record.indexOf(`<${metadata.tag}`);
  const closing = record.lastIndexOf(`</${metadata.tag}>`);
  if (opening < 0 || closing < opening) return undefined;
  const text = record.slice(record.indexOf('>', opening) + 1, closing).trim();
  const elements = metadata.children.filter((node) => typeof node !== 'string' || node.trim() !== '');
  const isOnlyContent = elements.length === 1 && text.startsWith('<') && !text.startsWith('<?');
  if (!isOnlyContent) return undefined;

  // A prefix that only the reply declares would mean nothing in the document alone.
  for (let scope = metadata.namespaces; scope; scope = scope.outer) {
    const borrowed = Object.keys(scope.attributes).filter((name) => !(name in document.attributes));
    const prefixes = borrowed.flatMap((name) => /^xmlns:(.+)/.exec(name)?.[1] ?? []);
    if (prefixes.some((prefix) => text.includes(`${prefix}:`))) return undefined;
  }
  return repairXml(text);
}
