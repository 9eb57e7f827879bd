import { afterAll, beforeAll, expect, it } from 'vitest';
import { areaShape, polygonShape } from '../../core/geo/shape.ts';
import { attribute, select, textAt } from '../../core/xml/element.ts';
import { parseXml } from '../../core/xml/parse-xml.ts';
import { AREA_COLOURS } from '../../tiles/study-area.ts';
import { atPixel, exceptionOf, imageOf, layerOf, P, ringOf, shaped, site, startMaps } from './maps.ts';

let maps;
beforeAll(async () => {
  maps = await startMaps();
});
afterAll(() => maps.stop());

const searchOf = (...area) => maps.add([layerOf('a', [P])], { area });
const studyArea = (type, coordinates, metres) => areaShape(shaped('', type, coordinates).geometry, metres);
const AREA = { LAYERS: 'area' };
const degreesOf = ([x, y]) => {
  const { longitude, latitude } = site('', x, y).location;
  return [longitude, latitude];
};

it.each([
  ['circle', { type: 'circle', centre: atPixel(100.5, 100.5), metres: 500 }],
  [
    'box',
    { type: 'box', box: { minX: 400505, minY: 201055, maxX: 401505, maxY: 202055, crs: 'BRITISH_GRID' } },
  ],
  [
    'polygon',
    polygonShape({ type: 'MultiPolygon', coordinates: [[ringOf(50.5, 50.5, 150.5, 150.5).map(degreesOf)]] }),
  ],
  ['study area', studyArea('Polygon', [ringOf(50.5, 50.5, 150.5, 150.5)], 0)],
])('draws a %s as a red line around a faint tint', async (_, shape) => {
  const image = await searchOf(shape).image(AREA);
  const edges = [
    [50, 100],
    [150, 100],
    [100, 50],
    [100, 150],
  ];
  expect(edges.map(([x, y]) => image.hex(x, y))).toEqual(Array(4).fill(AREA_COLOURS.site));
  expect([image.at(100, 100)[3], image.at(160, 100)[3]]).toEqual([15, 0]);
});

it('draws a line and its buffer', async () => {
  const route = studyArea('LineString', [atPixel(80.5, 100.5), atPixel(160.5, 100.5)], 400);
  const image = await searchOf(route).image(AREA);
  expect(image.hex(120, 100)).toBe(AREA_COLOURS.site);
  expect([image.hex(120, 60), image.hex(120, 140), image.hex(40, 100)]).toEqual(
    Array(3).fill(AREA_COLOURS.buffer),
  );
  expect(image.at(45, 65)[3]).toBe(0);
});

it('marks each point, and a site that is smaller than a dot', async () => {
  const points = studyArea('MultiPoint', [atPixel(30.5, 40.5), atPixel(200.5, 90.5)], 0);
  const plot = studyArea('Polygon', [ringOf(99, 199, 102, 202)], 0);
  expect((await searchOf(points, plot).image(AREA)).patches()).toEqual([
    [30, 40],
    [200, 90],
    [100, 200],
  ]);
});

it('follows a long edge where another projection bends it', async () => {
  const box = { minX: 400_000, minY: 200_000, maxX: 440_000, maxY: 240_000, crs: 'BRITISH_GRID' };
  const [x, y] = degreesOf([420_300, 240_000]);
  const view = { CRS: 'CRS:84', BBOX: [x - 0.001, y - 0.001555, x + 0.00156, y + 0.001005].join() };
  const image = await searchOf({ type: 'box', box }).image({ ...AREA, ...view });
  expect(image.hex(100, 100)).toBe(AREA_COLOURS.site);
});

it('is listed last, with a legend of the advertised size, and has no records', async () => {
  const search = searchOf(studyArea('LineString', [atPixel(0, 0), atPixel(9, 9)], 1500));
  const layer = select(parseXml(await search.capabilities()), '//Layer/Layer').at(-1);
  expect([textAt(layer, 'Name'), attribute(layer, 'queryable')]).toEqual(['area', '0']);
  const [legend] = select(layer, 'Style/LegendURL');
  const image = await imageOf(await fetch(attribute(select(legend, 'OnlineResource')[0], 'href')));
  expect([image.width, image.height]).toEqual(['width', 'height'].map((name) => +attribute(legend, name)));
  expect([image.hex(6, 13), image.hex(6, 39)]).toEqual([AREA_COLOURS.site, AREA_COLOURS.buffer]);
  expect(await exceptionOf(await search.info({ ...AREA, I: 1, J: 1 }))).toBe('400 LayerNotQueryable');
});

it('is empty, and not listed, for a search with no area', async () => {
  const search = searchOf();
  expect((await search.image(AREA)).ink).toBeUndefined();
  expect(await search.capabilities()).not.toContain('<Name>area</Name>');
});

it('shares no tile between searches whose areas differ', async () => {
  const etagOf = async (metres) =>
    (await searchOf({ type: 'circle', centre: atPixel(0, 0), metres }).map(AREA)).headers.get('etag');
  expect(await etagOf(500)).toBe(await etagOf(500));
  expect(await etagOf(500)).not.toBe(await etagOf(501));
});
