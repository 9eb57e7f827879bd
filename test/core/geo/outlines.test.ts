import { describe, expect, it } from 'vitest';
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { parseWkt } from '../../../core/columns/parse-wkt.ts';
import { bufferOutline } from '../../../core/geo/buffer-outline.ts';
import { coveringBoxes } from '../../../core/geo/covering-boxes.ts';
import { geometryFrom, toGeoJson } from '../../../core/geo/geojson.ts';
import { partsIn } from '../../../core/geo/geometry.ts';
import { locate } from '../../../core/geo/location.ts';
import { positionsOf } from '../../../core/geo/parts.ts';
import { liesWithin, touches } from '../../../core/geo/shape.ts';
import { measureFrom } from '../../../core/query/measure.ts';
import { makeRecord } from '../../../core/record.ts';
import { offerArea } from '../../../providers/protocols/heritage-gateway/offer-area.ts';
import { parseArea } from '../../../src/graphql/parse-area.ts';
import { plan } from '../../../src/search/plan/plan.ts';
import { blur } from '../../../toolkit/read/blur.ts';

const GRID = 'BRITISH_GRID';
/** WKT in which each number is hundreds of metres from 400000, 400000. */
const json = (wkt) => parseWkt(wkt.replace(/-?\d+/g, (number) => 400_000 + number * 100));
const record = (wkt) => geometryFootprint(json(wkt), { grid: GRID, datum: 'WGS84' });
const area = (wkt, bufferMetres) => parseArea({ geometry: json(wkt), crs: GRID, bufferMetres }, 100);
const circle = (x, y, metres) => ({ type: 'circle', centre: [400_000 + x * 100, 400_000 + y * 100], metres });
const within = (shape) => ({ kind: 'area', shape, relation: 'WITHIN' });

const SQUARE = 'POLYGON((0 0,10 0,10 10,0 10,0 0))';
const HOLED = 'POLYGON((0 0,10 0,10 10,0 10,0 0),(3 3,3 7,7 7,7 3,3 3))';
const TRIANGLE = 'POLYGON((0 0,10 0,0 10,0 0))';
const LOOP = 'LINESTRING(0 0,10 0,10 10,0 10,0 0)';
const HALVES = 'MULTIPOLYGON(((0 0,5 0,5 10,0 10,0 0)),((5 0,10 0,10 10,5 10,5 0)))';

describe('a record with an outline', () => {
  it.each([
    ['a circle in its hole', HOLED, circle(5, 5, 150), false, false, 200],
    ['a circle in the empty corner of its box', TRIANGLE, circle(9, 9, 500), false, false, 566],
    ['a circle inside it', TRIANGLE, circle(2, 2, 10), true, false, 0],
    ['a circle that holds it but not its box', TRIANGLE, circle(0, 0, 1000), true, true, 0],
    ['its own outline', HOLED, area(HOLED), true, true, 0],
    ['an area whose hole it covers', SQUARE, area(HOLED), true, false, 0],
    ['two areas that share an edge', SQUARE, area(HALVES), true, true, 0],
    ['a buffer that leaves a gap in it', SQUARE, area(LOOP, 490), true, false, 0],
    ['a buffer that closes the gap', SQUARE, area(LOOP, 510), true, true, 0],
    [
      'buffered points that leave a gap',
      SQUARE,
      area('MULTIPOINT(0 0,10 0,10 10,0 10)', 690),
      true,
      false,
      0,
    ],
    ['a buffer that just reaches it', SQUARE, area('LINESTRING(13 0,13 10)', 300), true, false, 300],
    ['a buffer that falls short', SQUARE, area('LINESTRING(13 0,13 10)', 299), false, false, 300],
  ])('against %s', (_, wkt, shape, ...expected) => {
    const distance = Math.round(measureFrom(within(shape))(record(wkt)));
    expect([touches(record(wkt), shape), liesWithin(record(wkt), shape), distance]).toEqual(expected);
  });

  it('is judged by its part near Britain, and measured over the globe if it has none', () => {
    const survey = (wkt) => geometryFootprint(parseWkt(wkt), { grid: GRID, datum: 'WGS84' });
    const [ocean, abroad] = [
      survey('POLYGON((-60 20,20 20,20 70,-60 70))'),
      survey('LINESTRING(-2 0,-2 10)'),
    ];
    const shape = circle(0, 0, 100);
    expect([touches(ocean, shape), liesWithin(ocean, shape), touches(abroad, shape)]).toEqual([
      true,
      false,
      false,
    ]);
    expect(measureFrom(within(shape))(abroad) / 1e6).toBeCloseTo(4.84, 1);
  });

  it('loses it when it is blurred', () => {
    expect(blur(makeRecord({ uid: 'a', ...record(SQUARE) }), 1000, { roles: {} }).geometry).toBeUndefined();
  });
});

describe('a geometry', () => {
  it('closes its rings, winds them and sorts them into shells and holes', () => {
    const { geometry } = record('POLYGON((3 3,7 3,7 7,3 7),(0 0,0 10,10 10,10 0),(20 0,21 0,21 1))');
    expect(toGeoJson(geometry, GRID)).toEqual(
      json(`MULTIPOLYGON(${HOLED.slice(7)},((20 0,21 0,21 1,20 0)))`),
    );
  });

  it('keeps a mixed collection, to within 2 cm through another system', () => {
    const { geometry } = record(`GEOMETRYCOLLECTION(POINT(1 2),${LOOP},${HOLED})`);
    const degrees = toGeoJson(geometry, 'WGS84');
    expect(degrees.geometries.map(({ type }) => type)).toEqual(['Point', 'LineString', 'Polygon']);
    const { points } = partsIn(geometryFrom(degrees, 'WGS84').geometry, GRID);
    expect(Math.hypot(points[0] - 400_100, points[1] - 400_200)).toBeLessThan(0.02);
  });

  it('is absent for a point, and gives way to its box when it is broken', () => {
    expect(geometryFrom(json('POINT(1 2)'), GRID)).toEqual({});
    const { geometry, bounds, fault } = record('POLYGON((0 0,10 10,10 0,0 10,0 0))');
    expect([geometry, bounds.maxX, fault]).toEqual([
      undefined,
      401_000,
      'a polygon crosses itself at 400500.0, 400500.0',
    ]);
  });
});

describe('a study area', () => {
  it.each([
    [{ geometry: json(SQUARE) }, 'look like metres'],
    [{ geometry: parseWkt('POINT(-1.8 51.2)'), crs: GRID }, 'look like degrees'],
    [{ geometry: parseWkt('POINT(51.2 -1.8)') }, 'latitude and longitude look swapped'],
    [{ geometry: parseWkt('POINT(845000 266000)'), crs: GRID }, 'easting and northing look swapped'],
    [{ geometry: json('POLYGON((0 0,10 10,10 0,0 10))'), crs: GRID }, 'crosses itself at 400500.0, 400500.0'],
    [{ geometry: { type: 'FeatureCollection', features: [] } }, 'holds no positions'],
    [{ geometry: { type: 'Point', coordinates: [1, null] } }, 'coordinates holds [1, null]'],
    [{ geometry: json(SQUARE), crs: GRID, bufferMetres: -1 }, 'a buffer of -1 metres'],
    [{ geometry: parseWkt('POINT(150 -33)'), bufferMetres: 5 }, 'too far from Britain'],
    [{ geometry: json(HOLED), crs: GRID }, 'limit of 9 vertices'],
  ])('%j is refused: %s', (input, message) => {
    expect(() => parseArea(input, 9)).toThrow(message);
  });

  it("has an outline to draw, at its buffer's distance", () => {
    const shape = area(`GEOMETRYCOLLECTION(POINT(12 12),LINESTRING(0 0,-900 -400),${SQUARE})`, 1000);
    const { polygons } = partsIn(bufferOutline(shape), GRID);
    const distances = positionsOf(polygons[0][0]).map((at) =>
      measureFrom(within(shape))({ location: locate(at, GRID) }),
    );
    expect(polygons).toHaveLength(1);
    expect(distances.filter((metres) => Math.abs(metres - 1000) > 3)).toEqual([]);
  });

  it.each([
    ['boxes', 'LINESTRING(0 0,300 450,700 700)', (criterion) => ({ send: criterion, fit: 'exact' })],
    ['10 km circles', 'LINESTRING(0 0,300 450,700 700)', (criterion) => offerArea(criterion, false)],
    ['circles of any size', 'LINESTRING(0 0,1000 0)', (criterion) => offerArea(criterion, true)],
  ])('along a 100 km route is asked for as several %s, which hold all of it', (_, wkt, offer) => {
    const shape = area(wkt, 1000);
    const accepts = ({ kind }) => kind === 'area';
    const { requests } = plan(within(shape), { offer, accepts, carries: ['location'] });
    expect(requests.length).toBeGreaterThan(3);
    expect(requests.length).toBeLessThanOrEqual(16);
    expect(requests.map(({ filter }) => filter)).toEqual(requests.map(() => within(shape)));
    const edge = positionsOf(partsIn(bufferOutline(area(wkt, 995)), GRID).polygons[0][0]);
    const isAskedFor = (at) =>
      requests.some(({ send }) => touches({ location: locate(at, GRID) }, send.shape));
    expect(edge.filter((at) => !isAskedFor(at))).toEqual([]);
  });

  it('is one box when it is compact', () => {
    expect(coveringBoxes(area(TRIANGLE, 20_000))).toHaveLength(1);
  });
});
