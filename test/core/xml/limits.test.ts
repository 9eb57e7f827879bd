import { expect, it } from 'vitest';
import { atOnce, inSlices } from '../../../core/steps.ts';
import { rawText } from '../../../core/xml/element.ts';
import { LARGE_XML, SMALL_XML } from '../../../core/xml/limits.ts';
import { parseXml, parseXmlInSteps } from '../../../core/xml/parse-xml.ts';
import { writeXml, writeXmlInSteps } from '../../../core/xml/write-xml.ts';

const namespaces = (count) => Array.from({ length: count }, (_, index) => `xmlns:n${index}="u"`).join(' ');

it.each([
  ['1,000 attributes on one element', `<a ${namespaces(1001)}/>`],
  ['1,000 namespaces in force', `<a ${namespaces(600)}><a ${namespaces(600)}/></a>`],
  ['50,000 elements, attributes and texts', `<a>${'<![CDATA[x]]>'.repeat(50_000)}</a>`],
  ['500 characters in one name', `<${'a'.repeat(501)}/>`],
])('refuses more than %s', (excess, text) => expect(() => parseXml(text, SMALL_XML)).toThrow(excess));

it('reads and writes a long text whole, wherever its pieces end', () => {
  const root = parseXml(`<a b="&quot;"><c/>${'🏰&#xB;&lt;\r\nxy'.repeat(80_000)}</a>`, LARGE_XML);
  expect(rawText(root) === '🏰 <\nxy'.repeat(80_000)).toBe(true);
  expect(atOnce(writeXmlInSteps(root, Infinity)) === writeXml(root)).toBe(true);
});

it('lets the event loop turn, and stops when it is not wanted', async () => {
  function* forEver() {
    while (true) yield* parseXmlInSteps('<a/>', LARGE_XML);
  }
  const gone = new AbortController();
  setImmediate(() => gone.abort(new Error('Gone.')));
  await expect(inSlices(forEver(), gone.signal)).rejects.toThrow('Gone.');
});
