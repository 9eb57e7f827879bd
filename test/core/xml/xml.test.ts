import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attribute, namespaceOf, rawText, selectOne, textAt, textsAt } from '../../../core/xml/element.ts';
import { parseXml, XmlError } from '../../../core/xml/parse-xml.ts';
import { optionalXml, writeXml, writeXmlDocument, xml } from '../../../core/xml/write-xml.ts';
import { describeWith } from '../../support/needs.ts';

describe('parsing XML', () => {
  it('finds elements whatever their case or prefix', () => {
    const root = parseXml('<r xmlns:m="urn:m"><m:A x:ID="7"><b> one\n two </b><c><B>3</B></c><b/></m:A></r>');
    expect([textsAt(root, 'a/b'), textsAt(root, '//b'), textsAt(root, '*/c')]).toEqual([
      ['one two'],
      ['one two', '3'],
      ['3'],
    ]);
    const inner = selectOne(root, 'a');
    expect([attribute(inner, 'id'), namespaceOf(inner)]).toEqual(['7', 'urn:m']);
  });

  it('reads escapes and CDATA once', () => {
    expect(textAt(parseXml('<a>Motte &amp; <![CDATA[&amp;]]> &#x1F3F0;</a>'))).toBe('Motte & &amp; 🏰');
  });

  it('passes over a mark, a blank line and forbidden characters', () => {
    expect(textAt(parseXml('\uFEFF\n<?xml version="1.0"?><a>a&#xB;b\x01c&#0;d&#xD800;e</a>'))).toBe(
      'a b c d e',
    );
  });

  it.each([
    ['nothing', ''],
    ['text', 'Maintenance'],
    ['a document cut short', '<a><b>text</b>'],
    ['two roots', '<a/><b/>'],
    ['deep nesting', '<a>'.repeat(201) + '</a>'.repeat(201)],
    ['a declared entity', '<!DOCTYPE a [<!ENTITY e "text">]><a>&e;</a>'],
  ])('refuses %s', (_, text) => expect(() => parseXml(text)).toThrow(XmlError));
});

describe('writing XML', () => {
  it('leaves out what is absent, but not zero', () => {
    const element = xml('a', { b: undefined, c: 0 }, false, [
      optionalXml('d', undefined),
      optionalXml('e', 0),
    ]);
    expect(writeXml(element)).toBe('<a c="0"><e>0</e></a>');
  });

  it('keeps the namespaces of an element cut from a document', () => {
    const root = parseXml('<r xmlns="urn:r" xmlns:m="urn:m"><m:a><b/></m:a></r>');
    expect(writeXml(selectOne(root, 'a'))).toBe('<m:a xmlns="urn:r" xmlns:m="urn:m"><b/></m:a>');
  });

  it('keeps any text as text', () => {
    const pieces = fc.constantFrom(
      '<![CDATA[',
      ']]>',
      '<z/>',
      '&#xB;',
      '&',
      '"',
      "'",
      '\r\n',
      '\t',
      ' ',
      'ŵ🏰',
    );
    fc.assert(
      fc.property(fc.string({ unit: pieces }), (text) => {
        const element = parseXml(writeXml(xml('a', { b: text }, text)));
        expect([rawText(element), element.attributes.b]).toEqual([text, text]);
      }),
    );
  });
});

describeWith(['xmllint'], 'written XML beside libxml2', () => {
  it('is well formed, whatever characters it is given', () => {
    const awkward = 'a]]><z/>&"\0\v\uFFFF\uD800';
    const input = writeXmlDocument(xml('a', { b: awkward }, awkward));
    const read = execFileSync('xmllint', ['--xpath', 'concat(/a, "|", /a/@b)', '-'], {
      input,
      encoding: 'utf8',
    });
    expect(read.trim()).toBe('a]]><z/>&"   \uFFFD|a]]><z/>&"   \uFFFD');
  });
});
