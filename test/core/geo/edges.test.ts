import { describe, expect, it } from 'vitest';
import { locate } from '../../../core/geo/location.ts';
import { liesWithin, touches } from '../../../core/geo/shape.ts';

const bounds = (minX, minY, maxX, maxY) => ({ minX, minY, maxX, maxY, crs: 'BRITISH_GRID' });

describe('a search box', () => {
  const square = { type: 'box', box: bounds(400_000, 200_000, 401_000, 201_000) };

  it.each([
    ['west', [400_000, 200_500], [399_999, 200_500]],
    ['east', [401_000, 200_500], [401_001, 200_500]],
    ['south', [400_500, 200_000], [400_500, 199_999]],
    ['north', [400_500, 201_000], [400_500, 201_001]],
  ])('finds a site on its %s edge, and none a metre beyond', (_, onEdge, beyond) => {
    const finds = (position) => touches({ location: locate(position, 'BRITISH_GRID') }, square);
    expect([finds(onEdge), finds(beyond)]).toEqual([true, false]);
  });

  it.each([
    ['west', { minX: 399_999 }],
    ['east', { maxX: 401_001 }],
    ['south', { minY: 199_999 }],
    ['north', { maxY: 201_001 }],
  ])('does not wholly hold a park that crosses its %s edge', (_, overhang) => {
    const holds = (park) => liesWithin({ bounds: park }, square);
    expect([holds(square.box), holds({ ...square.box, ...overhang })]).toEqual([true, false]);
  });
});

describe('a search circle', () => {
  it('wholly holds a park only if it holds all four corners', () => {
    const circle = { type: 'circle', centre: [400_000, 200_000], metres: 500 };
    const holdsParkTo = (x, y) => liesWithin({ bounds: bounds(400_000, 200_000, x, y) }, circle);
    expect([holdsParkTo(400_300, 200_400), holdsParkTo(400_400, 200_400)]).toEqual([true, false]);
  });
});

describe('a position with one co-ordinate of 0', () => {
  it('is a place on the Greenwich meridian, and not a missing position', () => {
    expect(locate([0, 51.4779], 'WGS84')).toMatchObject({ longitude: 0, latitude: 51.4779 });
  });
});
