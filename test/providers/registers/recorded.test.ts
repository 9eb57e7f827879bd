// The registers on what their services are recorded as having sent, and on an ArcGIS server that is not ours.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startGateway } from '../../support/gateway.ts';
import { dataFolder } from '../../support/harvesting.ts';
import { describeWith, python, reference } from '../../support/needs.ts';
import { startHttp, startProcess } from '../../support/processes.ts';
import { parametersOf } from '../protocols/arcgis/koop.ts';
import { startWfs } from '../protocols/wfs/stand-in.ts';
import { harvestAll } from './harvest-all.ts';

const RECORD = `uid title summary types periods url rights identifiers { name value } designation { grade listed }
  places { kind name } location { easting northing latitude longitude }`;
const LIST_ENTRY = 'https://historicengland.org.uk/listing/the-list/list-entry/';
const captured = (path) => JSON.parse(readFileSync(reference('data/captures', path), 'utf8'));

async function recordsOf(entry, query, settings = {}) {
  const gateway = await startGateway({ ...settings, providers: [{ proxy: false, ...entry }] });
  onTestFinished(gateway.stop);
  const fields = `results { message total exact records(first: 100) { nodes { ${RECORD} } } }`;
  const [{ records, ...result }] = (await gateway.search(query, fields)).results;
  return { ...result, records: records.nodes };
}

/** A layer that sends the same features for any query. Unless it is described, its first field is the object id. */
async function replay(features, { wkid = 4326, info } = {}) {
  const names = Object.keys(features[0].attributes);
  const typeOf = (name) =>
    /date$/i.test(name) ? 'Date' : typeof features[0].attributes[name] === 'number' ? 'Double' : 'String';
  const fields = names.map((name, index) => ({ name, type: `esriFieldType${index ? typeOf(name) : 'OID'}` }));
  const server = await startHttp((request, response) => {
    const { returnIdsOnly, returnCountOnly, resultOffset = 0 } = parametersOf(request);
    const objectIds = features.map(({ attributes }) => attributes[names[0]]);
    const page = { spatialReference: { wkid }, features: features.slice(Number(resultOffset)) };
    const found = returnIdsOnly ? { objectIds } : returnCountOnly ? { count: features.length } : page;
    const described = info ?? { geometryType: 'esriGeometryPoint', fields };
    response.end(JSON.stringify(request.url.includes('/query') ? found : described));
  });
  onTestFinished(server.stop);
  return `${server.url}/rest/services/x/FeatureServer/0`;
}

function asEsri({ properties, geometry: { type, coordinates } }) {
  const shapes = {
    Point: { points: [coordinates] },
    MultiPoint: { points: coordinates },
    Polygon: { rings: coordinates },
  };
  return { attributes: properties, geometry: shapes[type] ?? { rings: coordinates.flat() } };
}

const EVERYWHERE = { where: { near: { point: { gridRef: 'SJ8498' }, metres: 100_000 } } };

describeWith(['reference'], 'recorded replies', () => {
  it.each([
    ['nhle-listed-buildings', 'nhle-0-listed-buildings.geojson', 'ListDate'],
    ['nhle-scheduled-monuments', 'nhle-6-scheduled-monuments.geojson', 'SchedDate'],
  ])('of %s', async (register, file, dateField) => {
    const { features } = captured(`historic-england/${file}`);
    const { records } = await recordsOf({ register, url: await replay(features.map(asEsri)) }, EVERYWHERE);
    expect(records).toHaveLength(10);
    for (const { properties: row } of features) {
      const listed = row[dateField] && new Date(row[dateField]).toISOString().slice(0, 10);
      expect(records.find(({ uid }) => uid === String(row.ListEntry))).toMatchObject({
        ...{ title: row.Name.trim(), types: [], periods: [], url: LIST_ENTRY + row.ListEntry },
        identifiers: [{ name: 'NHLE', value: String(row.ListEntry) }],
        designation: listed && { grade: row.Grade?.replace('*', '_STAR') ?? null, listed },
        location: {
          easting: expect.closeTo(row.Easting, -1.5),
          northing: expect.closeTo(row.Northing, -1.5),
        },
      });
    }
  });

  it("of England's monuments, under the layer's own description", async () => {
    const { features } = captured('historic-england/nhle-6-query.abridged.json');
    const url = await replay(features, { info: captured('historic-england/nhle-6-layer.abridged.json') });
    expect(
      (await recordsOf({ register: 'nhle-scheduled-monuments', url }, { text: 'silbury' })).records,
    ).toMatchObject([
      {
        uid: '1008445',
        designation: { listed: '1882-01-01' },
        location: { easting: 409_950, northing: 168_539 },
        rights: expect.stringContaining(`© Historic England ${new Date().getUTCFullYear()}.`),
      },
    ]);
  });

  it('of Heritage at Risk, whose links and conservation areas have numbers that are not on the List', async () => {
    const { features } = captured('historic-england/heritage-at-risk-2025-points.geojson');
    const { records } = await recordsOf(
      { register: 'he-at-risk', url: await replay(features.map(asEsri)) },
      EVERYWHERE,
    );
    for (const { properties: row, geometry } of features) {
      expect(records.find(({ uid }) => uid === row.uid)).toMatchObject({
        ...{ title: row.EntryName.trim(), summary: row.HeritageCa, url: row.URL },
        identifiers:
          row.HeritageCa === 'Conservation Area' ? [] : [{ name: 'NHLE', value: String(row.List_Entry) }],
        location: { longitude: expect.closeTo(geometry.coordinates[0], 5) },
      });
    }
  });

  it('of Canmore', async () => {
    const url = await replay([{ attributes: captured('canmore/edinburgh-castle-attributes.json') }]);
    expect(
      (await recordsOf({ register: 'canmore', url }, { when: { period: 'Medieval' } })).records,
    ).toMatchObject([
      {
        ...{ uid: '52068', title: 'EDINBURGH CASTLE', summary: 'EDINBURGH CASTLE, GENERAL' },
        ...{ types: ['CASTLE'], periods: ['MEDIEVAL'], url: 'https://www.trove.scot/place/52068' },
        identifiers: [{ name: 'Canmore', value: '52068' }],
        location: { easting: 325_112, northing: 673_497 },
        rights: expect.stringContaining('Scottish Charity No. SC045925'),
      },
    ]);
  });

  it('of Cadw', async () => {
    const { features } = captured('datamapwales/cadw-sam-last-page.abridged.json');
    const { url, stop } = await startWfs(features, { srsName: 'urn:ogc:def:crs:EPSG::27700' });
    onTestFinished(stop);
    const entry = { register: 'cadw-scheduled-monuments', url, typeName: 'hen:sites' };
    expect((await recordsOf(entry, { text: 'carnedd' })).records).toMatchObject([
      {
        ...{
          uid: 'GM387',
          title: 'Round Cairn with Cist on Mynydd Drumau',
          summary: 'Carnedd Gron; Cynhanesyddol',
        },
        ...{ types: ['Round Cairn'], periods: ['Prehistoric'], url: features[0].properties.Report },
        identifiers: [{ name: 'Cadw SAM', value: 'GM387' }],
        designation: { listed: '1976-12-07' },
        location: { easting: 272_451, northing: 200_372 },
        rights: expect.stringMatching(/\(Cadw\), \d{4}-\d\d-\d\d, licensed/),
      },
    ]);
  });
});

describeWith(['reference', 'python:sqlite3'], "another's ArcGIS server", () => {
  let mock;
  beforeAll(async () => {
    mock = await startProcess(python, (port) => [reference('cases/services/arcgis-mock.py'), port]);
  });
  afterAll(() => mock.stop());

  it.each([
    ['canmore', 'canmore', { when: { period: 'Iron Age' }, text: "arthur's seat" }, 1, 4],
    ['hes-listed-buildings', 'hes-lb', { what: { grade: 'A' }, where: { parish: 'Edinburgh' } }, 41, 121],
    ['ni-monuments', 'ni-smr', { what: { terms: ['promontory fort'] } }, 1, 3],
    ['ni-buildings', 'ni-hb', { what: { grade: 'B_PLUS' } }, 1, 5],
    ['nhle-listed-buildings', 'nhle', { uid: '1025287' }, 1, 4694],
  ])('is searched and harvested as %s', async (register, layer, query, total, count) => {
    const entry = {
      register,
      url: `http://127.0.0.1:${mock.port}/arcgis/rest/services/${layer}/MapServer/0`,
    };
    const live = await recordsOf(entry, query);
    expect(live).toMatchObject({ message: null, total, exact: true });

    const [dataDir, harvested] = [dataFolder(), { ...entry, proxy: false, harvest: true }];
    expect(await harvestAll({ dataDir, providers: [harvested] })).toMatchObject({
      [register]: { copy: { levels: [{ count }] } },
    });
    const fromCopy = await recordsOf(harvested, query, { dataDir });
    expect(fromCopy).toEqual({ ...live, records: expect.arrayContaining(live.records) });
  });
});
