// Many repositories paste stored text into their replies, so one record with a bare "&" makes a whole page malformed.
// Such a page is cut into its records, and each is parsed alone. A page that was cut short is never salvaged.
import { inSlices, type Steps } from '../../../core/steps.ts';
import { elementsOf, select, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { LARGE_XML, SMALL_XML, type XmlLimits } from '../../../core/xml/limits.ts';
import { parseXmlInSteps, XmlError } from '../../../core/xml/parse-xml.ts';
import { xml } from '../../../core/xml/write-xml.ts';
import { recordStarts } from './written-records.ts';

const HEADER_END = /<\/(?:[\w.-]{1,50}:)?header\s*>/;
/** What stands around the records is parsed again with each of them, for the namespaces that it declares. */
const LONGEST_WRAPPING = 20_000;

/** The reply, with each malformed record reduced to its header. Undefined if the fault lies outside the records. */
export function salvageList(text: string, signal: AbortSignal): Promise<XmlElement | undefined> {
  return inSlices(salvageInSteps(text), signal);
}

function* salvageInSteps(text: string): Steps<XmlElement | undefined> {
  const starts = recordStarts(text);
  const [first] = starts;
  if (first === undefined) return undefined;
  const prefix = text.slice(first + 1, text.indexOf('record', first));
  const recordEnd = `</${prefix}record>`;
  const end = text.lastIndexOf(recordEnd) + recordEnd.length;
  const [before, after] = [text.slice(0, first), text.slice(end)];
  if (before.length + after.length > LONGEST_WRAPPING) return undefined;

  const root = yield* parseIfSound(before + after, LARGE_XML);
  const list = selectOne(root, 'ListRecords');
  if (!root || !list) return undefined;

  const records: XmlElement[] = [];
  for (const [place, start] of starts.entries()) {
    const written = text.slice(start, starts[place + 1] ?? end);
    const alone =
      (yield* parseIfSound(before + written + after, SMALL_XML)) ??
      (yield* parseIfSound(before + headerOf(written) + recordEnd + after, SMALL_XML));
    records.push(...(alone ? select(alone, 'ListRecords/record') : [xml('record', {}, written)]));
  }
  const mended = { ...list, children: [...records, ...elementsOf(list)] };
  return { ...root, children: root.children.map((child) => (child === list ? mended : child)) };
}

/** A record's text as far as the end of its header. */
function headerOf(record: string): string {
  const end = HEADER_END.exec(record);
  return end ? record.slice(0, end.index + end[0].length) : '';
}

function* parseIfSound(text: string, limits: XmlLimits): Steps<XmlElement | undefined> {
  try {
    return yield* parseXmlInSteps(text, limits);
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}
