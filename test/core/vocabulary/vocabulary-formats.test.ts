import { join } from 'node:path';
import { zipSync } from 'fflate';
import iconv from 'iconv-lite';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { describeWith, reference } from '../../support/needs.ts';
import { FISH_TABLES, folderOf, vocabularyOf } from './vocabulary-files.ts';

const SKOS = 'http://www.w3.org/2004/02/skos/core#';
const expanded = ({ thesaurus }, name) => thesaurus.criterion([name]).expanded.map(({ label }) => label);
const zipOf = (files, save = Buffer.from) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)])));

describe("FISH's tables", () => {
  const FARMING = ['FARMING', 'PEN', 'Pound', 'SHED', 'STY', 'Twlc Môch'];

  it.each([
    ['UTF-8', (text) => Buffer.from(text)],
    ['windows-1252 with CRLF', (text) => iconv.encode(text.replaceAll('\n', '\r\n'), 'cp1252')],
    ['UTF-16 with tabs', (text) => iconv.encode(text.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
    ['semicolons under a title', (text) => Buffer.from(`A "title\n\n${text.replaceAll(',', ' ; ')}\n;;\n`)],
  ])('are read from a zip file in %s', async (_, save) => {
    expect(expanded(await vocabularyOf(zipOf(FISH_TABLES, save)), 'farming')).toEqual(FARMING);
  });

  it('are read as separate files, or from a folder that holds other things too', async () => {
    const folder = folderOf({ ...FISH_TABLES, 'Read me.txt': 'Hello', '._junk.csv': '\0' });
    for (const paths of [[folder], Object.keys(FISH_TABLES).map((name) => join(folder, name))]) {
      expect(expanded(await loadVocabulary(paths), 'farming')).toEqual(FARMING);
    }
  });
});

describe('SKOS', () => {
  const turtle = `@prefix s: <${SKOS}> .
    <urn:finds> a s:ConceptScheme; s:prefLabel "Artefacts" .
    <urn:1> s:prefLabel "Llestr"@cy, "Vessel"@en; s:narrower <urn:2>; s:inScheme <urn:finds> .
    <urn:2> s:prefLabel "Jug"; s:altLabel "Ewer" .`;
  const rdf = `<?xml version="1.0"?><!DOCTYPE rdf:RDF [<!ENTITY s "${SKOS}">]>
    <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="${SKOS}">
      <rdf:Description rdf:about="urn:finds"><rdf:type rdf:resource="&s;ConceptScheme"/>
        <s:prefLabel>Artefacts</s:prefLabel></rdf:Description>
      <s:Concept rdf:about="urn:2"><s:prefLabel>Jug</s:prefLabel><s:altLabel>Ewer</s:altLabel>
        <s:broader><s:Concept rdf:about="urn:1">
          <s:prefLabel xml:lang="cy">Llestr</s:prefLabel><s:prefLabel xml:lang="en-GB">Vessel</s:prefLabel>
        </s:Concept></s:broader></s:Concept></rdf:RDF>`;

  it.each([
    ['Turtle', turtle],
    ['RDF/XML', rdf],
  ])('is read as %s', async (_, text) => {
    const vocabulary = await vocabularyOf(text);
    expect(vocabulary.thesaurus.search({ thesaurus: 'OBJECT', first: 9 })).toEqual([
      { uid: 'urn:1', label: 'Vessel', thesaurus: 'OBJECT' },
    ]);
    expect(expanded(vocabulary, 'llestr')).toEqual(['Ewer', 'Jug', 'Llestr', 'Vessel']);
  });

  it('is refused when cut short', async () => {
    await expect(vocabularyOf(rdf.slice(0, -30))).rejects.toThrow('cut short');
  });
});

describe("the toolkit's files", () => {
  it('give terms in com.xml', async () => {
    const { thesaurus } = await vocabularyOf(`<thesauri>
      <monument_types><term l="1" uid="10" name="Farming"><term l="2" uid="11" name="Sty"/></term></monument_types>
      <object_types><term l="1" uid="20" name="Plough"/></object_types></thesauri>`);
    expect(thesaurus.criterion(['10']).expanded).toEqual([
      { uid: '10', label: 'Farming' },
      { uid: '11', label: 'Sty' },
    ]);
    expect(thesaurus.find('plough')).toEqual([{ uid: '20', label: 'Plough', thesaurus: 'OBJECT' }]);
  });

  it.each([
    '<period name="Pictish" from="-50" to="900"/>',
    '<period><Name>Pictish</Name><MinDate>50 BC</MinDate><MaxDate>900</MaxDate></period>',
    '<period name="Pictish"><year_from adbc="bc" year="50"/><year_to adbc="ad" year="900"/></period>',
    '<period startDate="-50" endDate="900">Pictish</period>',
  ])('give periods as %s', async (period) => {
    const { periods } = await vocabularyOf(`<periods>${period}<period name="ROMAN"/></periods>`);
    expect(periods.find('pictish').years).toEqual({ from: -50, to: 900 });
    expect(periods.find('roman')).toMatchObject({ name: 'Roman', years: { from: 43, to: 410 } });
  });
});

it('lets a table of periods correct the standard ones, aliases and all', async () => {
  const { periods } = await vocabularyOf('Name,From,To,altLabel\nRoman,AD 79,211,"Occupation, RB"\n');
  const years = ['Roman', 'Romano-British', 'rb'].map((name) => periods.find(name).years);
  expect(years).toEqual(Array(3).fill({ from: 79, to: 211 }));
});

describeWith(['reference'], "Historic England's periods", () => {
  it('add to the standard ones, and agree with them', async () => {
    const standard = (await loadVocabulary([])).periods.all;
    const { periods } = await loadVocabulary([reference('data/vocab/HE_Periods1_20260408.csv')]);
    expect(standard.map(({ name }) => periods.find(name).years)).toEqual(standard.map(({ years }) => years));
    expect(periods.find('dark age').name).toBe('Early Medieval');
    expect(periods.find('Hadrianic').years).toEqual({ from: 117, to: 138 });
    expect(periods.find('Uncertain').years).toBeUndefined();
  });
});

describe('a file that cannot be used', () => {
  const area = (geometry, crs) =>
    JSON.stringify({ crs, features: [{ properties: { areacd: 'E07000001', areanm: 'Vale' }, geometry }] });
  const utm = { properties: { name: 'EPSG:32630' } };

  it.each([
    ['', 'It is empty'],
    ['id,name\n1,Stonehenge\n', 'not a kind that Lychgate knows'],
    ['<html><body>Not found</body></html>', 'not a kind that Lychgate knows'],
    ['<thesauri><monument_types>', 'Malformed XML'],
    ['<thesauri/>', 'no entries'],
    ['<thesauri><m><term uid="1"/></m></thesauri>', 'no "name" attribute'],
    ['{"features": [', 'JSON'],
    ['WD21CD,WD21NM\nE05000001,North\n', 'no county, district or parish'],
    ['Name,From,To\nRoman,soon,410\n', 'The period "Roman" has "soon" for a year'],
    [area({ type: 'Point', coordinates: [0, 51] }), '"Vale" is not a polygon'],
    [area({ type: 'Polygon', coordinates: [[[1, 6e6]]] }, utm), 'neither WGS84 nor a national grid'],
    [FISH_TABLES['ThesaurusTerms.csv'], 'ThesaurusTermUses.csv is missing'],
    [
      zipOf(FISH_TABLES, (text) => Buffer.from(text.replace('2,PEN', '2.0,PEN'))),
      '"PEN" has "2.0" for its uid',
    ],
    [zipOf(FISH_TABLES).subarray(0, 200), 'invalid zip'],
    [zipOf({ '[Content_Types].xml': '<Types/>' }), 'Save it as CSV'],
  ])('is named, with the cause (%#)', async (content, cause) => {
    const error = await vocabularyOf(content).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'BAD_FILE', message: expect.stringContaining(cause) });
    expect(error.message).toMatch(/^Cannot load the vocabulary \S*lychgate-vocabulary-/);
  });

  it('may be a TIFF that is only a picture', async () => {
    const picture = sharp({ create: { width: 2, height: 2, channels: 3, background: 'red' } });
    await expect(vocabularyOf(await picture.tiff().toBuffer())).rejects.toThrow(
      'It is a TIFF, but not the grid',
    );
  });

  it('may be missing, or an empty folder', async () => {
    const folder = folderOf({});
    await expect(loadVocabulary([join(folder, 'x.zip')])).rejects.toThrow('x.zip. There is no such file');
    await expect(loadVocabulary([folder])).rejects.toThrow('It holds no vocabulary files');
  });
});
