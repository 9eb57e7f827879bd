import { readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { detectProtocol } from '../../../../providers/detect-protocol.ts';
import { readHits } from '../../../../providers/protocols/wfs/messages/read-features.ts';
import { readSchema } from '../../../../providers/protocols/wfs/messages/read-schema.ts';
import { startGateway } from '../../../support/gateway.ts';
import { describeWith, reference } from '../../../support/needs.ts';
import { REPORT, sites, startWfs } from './stand-in.ts';

const EVERYWHERE = { where: { box: { minX: -10, minY: 50, maxX: 2, maxY: 60, crs: 'WGS84' } } };
const FIRST_FIVE = {
  where: { box: { minX: -3.505, minY: 51.995, maxX: -3.455, maxY: 52.045, crs: 'WGS84' } },
};

async function serve(features, habits = {}) {
  const wfs = await startWfs(features, habits);
  onTestFinished(() => wfs.stop());
  return wfs;
}

async function open(features, habits = {}, settings = {}) {
  const wfs = await serve(features, habits);
  const entry = {
    id: 'hen',
    protocol: 'wfs',
    url: wfs.url,
    typeName: 'hen:sites',
    proxy: false,
    pageSize: 10,
  };
  const gateway = await startGateway({ providers: [{ ...entry, ...settings }] });
  onTestFinished(() => gateway.stop());
  const ask = async (query, fields = 'total exact') =>
    (await gateway.search(query, `results { ${fields} }`)).results[0];
  const record = async (uid, fields) =>
    (await gateway.data(`{ record(provider: "hen", uid: "${uid}") { ${fields} } }`)).record;
  return { wfs, ask, record };
}

describe('a WFS', () => {
  it.each([
    ['GeoJSON', {}],
    ['GML in version 1.1', { version: '1.1.0', gml: true }],
    ['GML and boxes with longitude first', { gml: true, longitudeFirst: true }],
    ['a page limit that it does not declare', { limit: 7 }],
    ['a count that stops at a limit', { countsUpTo: 20 }],
    ['a count of just one page', { countsUpTo: 7, limit: 7 }],
    ['no offsets', { version: '1.1.0', ignoresOffsets: true }],
    ['no filters', { refusesFilters: true }],
    ['a LIKE that heeds case', { heedsCase: true }],
    ['thousands of other types', { otherTypes: 3000 }],
  ])('gives every match once, with %s', async (_name, habits) => {
    const { ask } = await open(sites(45), habits);
    const queries = [
      EVERYWHERE,
      { text: 'fort' },
      FIRST_FIVE,
      { ...FIRST_FIVE, text: 'cairn' },
      { uid: '44' },
    ];
    const found = [];
    for (const query of queries) found.push(await ask(query));
    expect(found).toEqual([45, 30, 5, 2, 1].map((total) => ({ total, exact: true })));
  });

  it('is sent the words and the box, sorted by its key, and never its own next link', async () => {
    const { ask, wfs } = await open(sites(45));
    await ask({ ...FIRST_FIVE, text: 'cairn' });
    expect(wfs.asked.at(-1)).toMatchObject({
      sortby: 'RecordNumber',
      filter: expect.stringMatching(/<BBOX>.*<gml:lowerCorner>51\.99\d+ -3\.50.*%C_IRN%/),
    });
    expect(wfs.requests.filter(({ url }) => url.startsWith('/next'))).toEqual([]);
  });

  it('is sent a long filter by POST', async () => {
    const { ask, wfs } = await open(sites(45));
    const text = `cairn ${Array.from({ length: 40 }, (_, index) => `zz${index}`).join(' ')}`;
    expect(await ask({ text, match: 'ANY' })).toEqual({ total: 15, exact: true });
    expect(wfs.asked.at(-1).method).toBe('POST');
  });

  it('takes markup in a reference as text', async () => {
    const features = sites(3).map((site, index) => ({
      ...site,
      properties: { SAMNumber: `A<${index}>&B`, Name: 'Fort' },
    }));
    const { ask } = await open(features, {}, { fields: { uid: 'SAMNumber' } });
    expect(await ask({ uid: 'A<1>&B' })).toEqual({ total: 1, exact: true });
  });

  it('is not exact when it can neither page nor send everything', async () => {
    const { ask } = await open(sites(45), { ignoresOffsets: true, limit: 20, countsUpTo: 20 });
    expect(await ask({ text: 'fort' }, 'exact message')).toEqual({
      exact: false,
      message: expect.stringContaining('cannot be asked for a further page'),
    });
  });

  it('is skipped for a field that it lacks', async () => {
    const { ask } = await open(sites(5));
    expect(await ask({ what: { grade: 'I' } }, 'status')).toEqual({ status: 'SKIPPED' });
  });

  it.each([
    [REPORT('The database is down'), 'The provider reported an error. The database is down'],
    ['<html>Maintenance</html>', 'something other than the XML expected'],
    ['{"features": [', 'something other than the JSON expected'],
    [
      `<FeatureCollection><truncatedResponse>${REPORT('Lost')}</truncatedResponse></FeatureCollection>`,
      'Lost',
    ],
  ])('fails when it answers 200 with %s', async (body, message) => {
    const { ask } = await open(sites(5), {
      reply: ({ filter }) => (filter?.includes('C_IRN') ? body : undefined),
    });
    expect(await ask({ text: 'cairn' }, 'status message')).toEqual({
      status: 'FAILED',
      message: expect.stringContaining(message),
    });
  });

  it('names its types when the one configured is not there', async () => {
    const { ask } = await open(sites(5), {}, { typeName: 'hen:stes' });
    expect((await ask({ text: 'fort' }, 'message')).message).toContain(
      'no feature type called "hen:stes". Give a "typeName" such as "hen:sites".',
    );
  });

  it('keeps the holes of an outline in GML', async () => {
    const ring = (side, positions) =>
      `<gml:${side}><gml:LinearRing><gml:posList>${positions}</gml:posList></gml:LinearRing></gml:${side}>`;
    const rings =
      ring('exterior', '52 -4 52 -3 53 -3 53 -4 52 -4') +
      ring('interior', '52.2 -3.8 52.8 -3.8 52.8 -3.2 52.2 -3.2 52.2 -3.8');
    const gml = `<gml:MultiSurface srsName="urn:ogc:def:crs:EPSG::4326"><gml:surfaceMember><gml:Polygon>${rings}</gml:Polygon></gml:surfaceMember></gml:MultiSurface>`;
    const { ask } = await open([{ ...sites(1)[0], gml }], { gml: true, longitudeFirst: true });
    const near = async (longitude, latitude) =>
      (await ask({ where: { near: { point: { wgs84: { longitude, latitude } }, metres: 100 } } })).total;
    expect([await near(-3.9, 52.5), await near(-3.5, 52.5)]).toEqual([1, 0]);
  });
});

describe('detecting a WFS', () => {
  it('takes the type and version from a pasted request, and keeps its own parameters', async () => {
    const { url } = await serve(sites(1), { otherTypes: 2, version: '1.1.0' });
    expect(
      await detectProtocol(
        `${url}/ows?map=a&SERVICE=WFS&VERSION=1.1.0&REQUEST=GetFeature&TYPENAME=sites`,
        60_000,
      ),
    ).toEqual({
      protocol: 'wfs',
      url: `${url}/ows?map=a`,
      typeName: 'hen:sites',
      version: '1.1.0',
    });
  });

  it('lists the types to choose from', async () => {
    const { url } = await serve(sites(1), { otherTypes: 1 });
    await expect(detectProtocol(`${url}/wfs`, 60_000)).rejects.toThrow(
      `That service has 2 feature types. Name one:\n  ${url}/wfs?typeName=other:layer0  Old sites\n  ${url}/wfs?typeName=hen:sites  Old sites`,
    );
  });
});

describeWith(['reference'], 'replies recorded from real WFS services', () => {
  const captured = (path) => readFileSync(reference('data/captures', path), 'utf8');

  it("reads a monument of Cadw's", async () => {
    const page = captured('datamapwales/cadw-sam-last-page.abridged.json');
    const { record } = await open(
      JSON.parse(page).features,
      {
        srsName: 'urn:ogc:def:crs:EPSG::27700',
        reply: ({ outputformat }) => (outputformat ? page : undefined),
      },
      { fields: { uid: 'SAMNumber' } },
    );
    expect(
      await record('GM387', 'title types periods url location { easting northing } geometry'),
    ).toMatchObject({
      title: 'Round Cairn with Cist on Mynydd Drumau',
      types: expect.arrayContaining(['Round Cairn']),
      periods: expect.arrayContaining(['Prehistoric']),
      url: 'http://cadwpublic-api.azurewebsites.net/reports/sam/FullReport?lang=en&id=3566',
      location: { easting: 272451, northing: 200372 },
      geometry: { type: expect.stringMatching(/Polygon$/) },
    });
  });

  it.each(['1-1-0', '2-0-0'])('reads a count and an exception in version %s', async (version) => {
    expect(readHits(parseXml(captured(`other-wfs/getfeature-hits-pigma-${version}.xml`)))).toBe(364237);
    const { ask } = await open([], { reply: () => captured(`other-wfs/exception-report-${version}.xml`) });
    expect((await ask({ text: 'fort' }, 'message')).message).toContain('Invalid WFS request: FooBar');
  });

  it("reads GeoServer's description of a type", () => {
    const { columns, geometries } = readSchema(
      parseXml(captured('other-wfs/describefeaturetype-pigma-2-0-0-xsd.xml')),
      'cd16:hierarchisation_l',
    );
    expect(geometries).toEqual(['geom']);
    expect(columns.map(({ name, type }) => `${name} ${type}`).join()).toBe(
      'axe text,cumuld number,cumulf number,plod text,absd number,plof text,absf number,categorie number',
    );
  });
});
