import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { convert } from '../../../core/geo/crs.ts';
import { islandAt } from '../../../core/geo/land.ts';
import { describeWith } from '../../support/needs.ts';
import { csv, publish, recordsOf, useTables } from '../tables.ts';

useTables();

const [GALWAY, CORK, DUBLIN] = [
  [-9.05, 53.27],
  [-8.47, 51.9],
  [-6.26, 53.35],
];
const [ARMAGH, DOLGELLAU, LONDON, DOGGER] = [
  [-6.65, 54.35],
  [-3.88, 52.74],
  [-0.0055, 51.48],
  [0.5, 55.5],
];
const metres = (place, crs) => convert(place, 'WGS84', crs).map((value) => value.toFixed(3));
const placesOf = (dataset) =>
  recordsOf(dataset).map(({ location }) =>
    [location.longitude, location.latitude].map((degrees) => Number(degrees.toFixed(4))),
  );

const table = (places, crs, extra = {}, pair = ['Easting', 'Northing']) =>
  csv([
    ['Name', ...pair, ...Object.keys(extra)],
    ...places.map((place) => ['Site', ...metres(place, crs), ...Object.values(extra)]),
  ]);
const collection = (geometries, properties = {}, rest = {}) =>
  JSON.stringify({
    type: 'FeatureCollection',
    ...rest,
    features: geometries.map((geometry) => ({
      type: 'Feature',
      properties: { name: 'Site', ...properties },
      geometry,
    })),
  });
const point = (coordinates) => ({ type: 'Point', coordinates: coordinates.map(Number) });

describe('metres with no stated system', () => {
  it.each([
    ['IRISH_TM', 'land', [GALWAY, CORK]],
    ['IRISH_GRID', 'land', [GALWAY, CORK, ARMAGH]],
    ['BRITISH_GRID', 'land', [DOLGELLAU, LONDON]],
    ['WEB_MERCATOR', 'size', [GALWAY, LONDON]],
    ['IRISH_GRID', 'counties', [DUBLIN], { County: 'Co. Dublin' }],
    ['IRISH_TM', 'counties', [ARMAGH], { Townland: 'Navan' }],
    ['BRITISH_GRID', 'counties', [DOLGELLAU], { County: 'Merionethshire' }],
    ['BRITISH_GRID', 'counties', [ARMAGH], { County: 'Armagh' }],
    ['IRISH_GRID', 'second position', [DUBLIN], { Lat: 53.35, Lon: -6.26 }],
    ['IRISH_TM', 'column name', [DUBLIN], {}, ['ITM_E', 'ITM_N']],
    ['BRITISH_GRID', 'unsettled', [DOLGELLAU]],
    ['BRITISH_GRID', 'unsettled', [DOGGER], { Type: 'Wreck' }],
  ])('are found to be %s by %s (%#)', async (grid, gridEvidence, places, extra, pair) => {
    const dataset = await publish(table(places, grid, extra, pair));
    expect(dataset.report.mapping).toMatchObject({ grid, gridEvidence });
    expect(placesOf(dataset)).toEqual(places);
  });

  it('name the flag when two grids fit, and obey it', async () => {
    const text = table([DUBLIN], 'IRISH_GRID');
    expect((await publish(text)).report.notes).toEqual([expect.stringContaining('add --crs EPSG:29903')]);
    const told = await publish(text, { crs: 'EPSG:29903' });
    expect([placesOf(told), told.report.notes]).toEqual([[DUBLIN], []]);
  });

  it.each(['IRISH_TM', 'IRISH_GRID', 'WEB_MERCATOR'])('are found in geometry and WKT in %s', async (crs) => {
    const places = [GALWAY, CORK, ARMAGH];
    const features = collection(places.map((place) => point(metres(place, crs))));
    const wkt = csv([
      ['Name', 'WKT'],
      ...places.map((place) => ['Site', `POINT (${metres(place, crs).join(' ')})`]),
    ]);
    expect([placesOf(await publish(features)), placesOf(await publish(wkt))]).toEqual([places, places]);
  });

  it("are settled by the row's geometry", async () => {
    const [X, Y] = metres(DUBLIN, 'IRISH_GRID');
    const { report } = await publish(collection([point(DUBLIN)], { X, Y }));
    expect(report.mapping).toMatchObject({ grid: 'IRISH_GRID', gridEvidence: 'second position', notes: [] });
  });
});

it.each([
  ['IRISH_TM', 2157],
  ['WEB_MERCATOR', 3857],
])('keeps an outline that is in %s', async (system, code) => {
  const ring = [GALWAY, CORK, DUBLIN, GALWAY].map((place) => metres(place, system).map(Number));
  const crs = { type: 'name', properties: { name: `urn:ogc:def:crs:EPSG::${code}` } };
  const [{ bounds, geometry }] = recordsOf(
    await publish(collection([{ type: 'Polygon', coordinates: [ring] }], {}, { crs })),
  );
  expect(geometry).toMatchObject({ crs: 'WGS84', polygons: [[expect.any(String)]] });
  expect(bounds).toMatchObject({ minX: expect.closeTo(-9.05, 5), maxY: expect.closeTo(53.35, 5) });
});

it.each([
  [[-5.75, 55.33], 'Britain'],
  [[-6.22, 55.29], 'Ireland'],
  [[-1.15, 60.15], 'Britain'],
  [[-6.31, 49.92], 'Britain'],
  [[-5.2, 53.5], undefined],
  [[1.85, 50.95], undefined],
])('takes %j to be in %s', (place, island) => expect(islandAt(place)).toBe(island));

describeWith(['gdaltransform'], 'beside GDAL', () => {
  it.each([
    ['IRISH_TM', 2157],
    ['WEB_MERCATOR', 3857],
  ])('%s agrees to a centimetre', (crs, code) => {
    const theirs = execFileSync(
      'gdaltransform',
      ['-s_srs', 'EPSG:4326', '-t_srs', `EPSG:${code}`, '-output_xy'],
      { input: GALWAY.join(' '), encoding: 'utf8' },
    );
    expect(convert(GALWAY, 'WGS84', crs)).toEqual(
      theirs.split(' ').map((value) => expect.closeTo(Number(value), 2)),
    );
  });
});
