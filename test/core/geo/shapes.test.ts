import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { boxIn, encloses, unionOf } from '../../../core/geo/box.ts';
import { locate } from '../../../core/geo/location.ts';
import { pointInside } from '../../../core/geo/point-inside.ts';
import { enclosingBox, extentIn, liesWithin, polygonShape, touches } from '../../../core/geo/shape.ts';

const box = (minX, minY, maxX, maxY, crs = 'BRITISH_GRID') => ({ minX, minY, maxX, maxY, crs });
const point = (x, y, crs = 'BRITISH_GRID') => ({ location: locate([x, y], crs) });
const degrees = (...edges) => ({ bounds: box(...edges, 'WGS84') });
const ring = (minX, minY, maxX, maxY) => [
  [minX, minY],
  [maxX, minY],
  [maxX, maxY],
  [minX, maxY],
  [minX, minY],
];

const circle = { type: 'circle', centre: [400_000, 200_000], metres: 500 };
const holed = polygonShape({
  type: 'MultiPolygon',
  coordinates: [[ring(-3, 51, 0, 54), ring(-2, 52, -1, 53)]],
});

describe('a footprint against a shape', () => {
  it.each([
    ['a point on the rim', point(400_300, 200_400), circle, true, true],
    [
      'bounds in degrees, which lie askew on the grid',
      degrees(-5.2, 50.1, -5, 50.3),
      { type: 'circle', centre: [171_200, 47_500], metres: 250 },
      false,
      false,
    ],
    ['a point just beyond the rim', point(400_300, 200_401), circle, false, false],
    ['bounds across the rim', { bounds: box(400_400, 199_000, 401_000, 201_000) }, circle, true, false],
    ["bounds in the rim's corner", { bounds: box(400_400, 200_400, 401_000, 201_000) }, circle, false, false],
    ['bounds around it all', degrees(-180, -90, 180, 90), circle, true, false],
    ['a point in the polygon', point(-2.5, 52.5, 'WGS84'), holed, true, true],
    ['a point in its hole', point(-1.5, 52.5, 'WGS84'), holed, false, false],
    ['bounds in its hole', degrees(-1.8, 52.2, -1.2, 52.8), holed, false, false],
    ['bounds around its hole', degrees(-2.5, 51.5, -0.5, 53.5), holed, true, false],
    ['bounds beside its hole', degrees(-2.9, 51.5, -2.1, 53.5), holed, true, true],
    ['bounds around the polygon', degrees(-4, 50, 1, 55), holed, true, false],
    ['a point abroad', point(150, -33, 'WGS84'), circle, false, false],
    ['nowhere', {}, circle, false, false],
  ])('%s', (_, footprint, shape, touching, within) => {
    expect([touches(footprint, shape), liesWithin(footprint, shape)]).toEqual([touching, within]);
  });

  it('does not put worldwide bounds within a grid box around Britain', () => {
    const shape = { type: 'box', box: box(-1e6, -1e6, 1.5e6, 2.2e6) };
    expect(liesWithin(degrees(-180, -90, 180, 90), shape)).toBe(false);
  });
});

describe('a box in another system', () => {
  it('follows the curve of a long edge', () => {
    const south = point(-2, 50, 'WGS84').location.northing;
    expect(boxIn(box(-8, 50, 4, 58, 'WGS84'), 'BRITISH_GRID').minY).toBeCloseTo(south, -1);
  });

  it('is none when it lies far from Britain', () => {
    const abroad = box(100, -40, 150, -10, 'WGS84');
    expect(boxIn(abroad, 'BRITISH_GRID')).toBeUndefined();
    expect(unionOf([abroad, undefined, box(1, 2, 3, 4)], 'BRITISH_GRID')).toEqual(box(1, 2, 3, 4));
  });

  it('encloses the points where an edge bulges most, whatever its size', () => {
    const between = (min, max) => fc.integer({ min: min * 1000, max: max * 1000 }).map((n) => n / 1000);
    fc.assert(
      fc.property(between(-16, -2), between(-2, 6), between(47, 60), (west, east, south) => {
        const shape = { type: 'box', box: box(west, south, east, south + 1, 'WGS84') };
        const onMeridian = extentIn(point(-2, south, 'WGS84'), 'BRITISH_GRID');
        expect(encloses(enclosingBox(shape, 'BRITISH_GRID'), onMeridian)).toBe(true);
      }),
    );
    fc.assert(
      fc.property(between(0, 400), between(400, 700), between(100, 1200), (west, east, north) => {
        const shape = { type: 'box', box: box(west * 1000, 0, east * 1000, north * 1000) };
        const onMeridian = extentIn(point(400_000, north * 1000), 'WGS84');
        expect(encloses(enclosingBox(shape, 'WGS84'), onMeridian)).toBe(true);
      }),
    );
  });
});

it('finds a point inside an area that is neither in its hole nor on its edge', () => {
  expect(pointInside(holed.polygon)).toEqual([-2.5, 52.5]);
});
