import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatGridRef, parseGridRef } from '../../../core/geo/grid-ref.ts';
import { locate, locateGridRef, positionIn } from '../../../core/geo/location.ts';

describe('reading a grid reference', () => {
  it.each([
    ['HY 2022 0003', 320220, 1000030, 10],
    ['HU396753', 439600, 1175300, 100],
    ['NA 991 920', 99100, 992000, 100],
    ['TF4995917674', 549959, 317674, 1],
    ['tl 048 380', 504800, 238000, 100],
    ['TL03', 500000, 230000, 10_000],
    ['SV', 0, 0, 100_000],
    [' su 14299, 85015 ', 414299, 185015, 1],
    ['SU18NW', 410000, 185000, 5000],
    ['SU 18 SE', 415000, 180000, 5000],
    ['SU18H', 412000, 184000, 2000],
    ['SU18Z', 418000, 188000, 2000],
    ['414299185015', 414299, 185015, 1],
    ['4396001175300', 439600, 1175300, 1],
    ['91492, 11318', 91492, 11318, 1],
  ])('takes %j for the British square at %i, %i of %i m', (text, easting, northing, size) => {
    expect(parseGridRef(text)).toEqual({ grid: 'BRITISH_GRID', easting, northing, size });
  });

  it.each([
    ['J 338 740', 333800, 374000, 100],
    ['O1534', 315000, 234000, 1000],
    ['v 00000 00001', 0, 1, 1],
  ])('takes %j for the Irish square at %i, %i of %i m', (text, easting, northing, size) => {
    expect(parseGridRef(text)).toEqual({ grid: 'IRISH_GRID', easting, northing, size });
  });

  it.each([
    'ND1069/1070',
    'TL123',
    '',
    '0,0',
    '000000000000',
    'TL 12 3456',
    'TI1234',
    'AA1234',
    'J',
    'SU18O',
  ])('finds no location in %j', (text) => expect(locateGridRef(text)).toBeUndefined());

  it('locates a square by its centre, and a 1 m square by its corner', () => {
    expect(locateGridRef('TL03')).toMatchObject({ easting: 505000, northing: 235000, precision: 10_000 });
    expect(locateGridRef('TF4995917674')).toMatchObject({ easting: 549959, northing: 317674, precision: 1 });
  });
});

describe('writing a grid reference', () => {
  it.each([
    [1, 'SU 14299 85015'],
    [10, 'SU 1429 8501'],
    [50, 'SU 142 850'],
    [2000, 'SU 1 8'],
    [100_000, 'SU'],
  ])('gives no more figures than a precision of %i m supports', (precision, text) => {
    expect(formatGridRef([414299.9, 185015.9], 'BRITISH_GRID', precision)).toBe(text);
  });

  it('gives none off the grid', () => {
    expect(formatGridRef([-1, 5], 'BRITISH_GRID')).toBeUndefined();
    expect(formatGridRef([500_000, 5], 'IRISH_GRID')).toBeUndefined();
  });

  it.each([
    ['BRITISH_GRID', 699_999, 1_299_999],
    ['IRISH_GRID', 499_999, 499_999],
  ])('names the square that holds a position on the %s', (grid, maxX, maxY) => {
    const metres = (max) => fc.integer({ min: 1, max });
    fc.assert(
      fc.property(metres(maxX), metres(maxY), fc.constantFrom(1, 10, 100, 1000, 10_000), (x, y, size) => {
        const text = formatGridRef([x, y], grid, size);
        expect(parseGridRef(text)).toEqual({ grid, easting: x - (x % size), northing: y - (y % size), size });
        expect(formatGridRef(positionIn(locateGridRef(text), grid), grid, size)).toBe(text);
      }),
      { numRuns: 500 },
    );
  });
});

describe('a location', () => {
  it.each([
    [[0, 0], 'WGS84'],
    [[0, 0], 'BRITISH_GRID'],
    [[NaN, 51], 'WGS84'],
    [[-2, 91], 'WGS84'],
    [[4e6, 1e5], 'BRITISH_GRID'],
  ])('is not made from %j in %s', (position, crs) => expect(locate(position, crs)).toBeUndefined());

  it('has no grid position far from Britain', () => {
    const location = locate([-57.85, -51.69], 'WGS84');
    expect(location).toEqual({ longitude: -57.85, latitude: -51.69 });
    expect(positionIn(location, 'BRITISH_GRID')).toBeUndefined();
  });
});
