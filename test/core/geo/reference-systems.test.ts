import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { convert, crsNamed, ostn15InUse, useOstn15 } from '../../../core/geo/crs.ts';
import { locate } from '../../../core/geo/location.ts';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';
import { describeWith, reference } from '../../support/needs.ts';

const GRID = 'data/ostn15/uk_os_OSTN15_NTv2_OSGBtoETRS.tif';
const TMERC = '+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +ellps=airy';

const metresApart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
const degreesApart = (a, b) =>
  111_200 * Math.hypot((a[0] - b[0]) * Math.cos((a[1] * Math.PI) / 180), a[1] - b[1]);
const worst = (ours, theirs, apart) => Math.max(...ours.map((position, at) => apart(position, theirs[at])));

/** Positions every 50 km, offset so as to fall between the grid's nodes. */
const lattice = (columns, rows) =>
  Array.from({ length: columns * rows }, (_, at) => [
    71_234.5 + 50_000 * (at % columns),
    12_345.6 + 50_000 * Math.floor(at / columns),
  ]);

function cs2cs(args, positions) {
  const input = positions.map((position) => position.join(' ')).join('\n');
  const output = execFileSync('cs2cs', ['-f', '%.10f', ...args], { input, encoding: 'utf8' });
  return output
    .trim()
    .split('\n')
    .map((line) => line.split(/\s+/, 2).map(Number));
}

function ordnanceSurveyPoints() {
  const rows = (name) =>
    readFileSync(reference(`data/ostn15/OSTN15_OSGM15_Test${name}_ETRStoOSGB.txt`), 'utf8')
      .match(/^TP.*/gm)
      .map((line) => line.split(',').slice(1, 3).map(Number));
  return { degrees: rows('Input').map((position) => position.reverse()), metres: rows('Output') };
}

function expectOrdnanceSurveyPointsWithin(tolerance) {
  const { degrees, metres } = ordnanceSurveyPoints();
  expect(degrees).toHaveLength(40);
  const projected = degrees.map((position) => convert(position, 'WGS84', 'BRITISH_GRID'));
  const unprojected = metres.map((position) => convert(position, 'BRITISH_GRID', 'WGS84'));
  expect(worst(projected, metres, metresApart)).toBeLessThan(tolerance);
  expect(worst(unprojected, degrees, degreesApart)).toBeLessThan(tolerance);
}

function expectRoundTrips() {
  const centimetres = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((n) => n / 100);
  fc.assert(
    fc.property(centimetres(60_000, 650_000), centimetres(1, 1_200_000), (easting, northing) => {
      const { longitude, latitude } = locate([easting, northing], 'BRITISH_GRID');
      expect(locate([longitude, latitude], 'WGS84')).toEqual({ longitude, latitude, easting, northing });
    }),
    { numRuns: 500 },
  );
}

describe('converting with the Helmert shift', () => {
  it('puts 362895, 155602 within 5 m of its true latitude and longitude', () => {
    const position = convert([362895, 155602], 'BRITISH_GRID', 'WGS84');
    expect(degreesApart(position, [-2.533581, 51.298326])).toBeLessThan(5);
  });

  it('keeps OSGB36 degrees apart from WGS84 ones', () => {
    const rounded = (crs) => convert([414299, 185015], 'BRITISH_GRID', crs).map((n) => n.toFixed(4));
    expect(rounded('OSGB36')).toEqual(['-1.7937', '51.5634']);
    expect(rounded('WGS84')).toEqual(['-1.7951', '51.5638']);
  });

  it('returns to the same centimetre', expectRoundTrips);

  it.each([
    ['EPSG:27700', 'BRITISH_GRID'],
    ['urn:ogc:def:crs:EPSG::27700', 'BRITISH_GRID'],
    [' osgb ', 'BRITISH_GRID'],
    ['EPSG:4277', 'OSGB36'],
    ['EPSG:29903', 'IRISH_GRID'],
    ['http://www.opengis.net/def/crs/OGC/1.3/CRS84', 'WGS84'],
    ['EPSG:3857', 'WEB_MERCATOR'],
    ['urn:ogc:def:crs:EPSG::2157', 'IRISH_TM'],
    ['EPSG:32630', undefined],
    ['EPSG:127700', undefined],
  ])('takes %j for %s', (name, crs) => expect(crsNamed(name)).toBe(crs));
});

describeWith(['cs2cs'], 'the Helmert shift beside PROJ', () => {
  it('agrees over the British Grid', () => {
    const positions = lattice(12, 24);
    const shift = '+towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489';
    const theirs = cs2cs(`${TMERC} ${shift} +to +proj=longlat +datum=WGS84`.split(' '), positions);
    const ours = positions.map((position) => convert(position, 'BRITISH_GRID', 'WGS84'));
    expect(worst(ours, theirs, degreesApart)).toBeLessThan(0.01);
  });

  it.each([
    ['IRISH_GRID', 'EPSG:29903', 'WGS84', 'EPSG:4326', lattice(6, 9).filter(([, y]) => y > 50_000)],
    ['BRITISH_GRID', 'EPSG:27700', 'OSGB36', 'EPSG:4277', lattice(12, 24)],
  ])("agrees with PROJ's own definition of %s (%s) to %s (%s)", (from, fromCode, to, toCode, positions) => {
    const theirs = cs2cs([fromCode, toCode], positions).map((position) => position.reverse());
    const ours = positions.map((position) => convert(position, from, to));
    expect(worst(ours, theirs, degreesApart)).toBeLessThan(0.02);
  });
});

describeWith(['reference'], "Ordnance Survey's test points without the grid", () => {
  it('are within 5 m', () => {
    expect(ostn15InUse()).toBeUndefined();
    expectOrdnanceSurveyPointsWithin(5);
  });
});

describeWith(['reference', 'cs2cs'], 'converting with OSTN15', () => {
  const farOut = [3.5, 56];
  let helmertFarOut;
  beforeAll(async () => {
    helmertFarOut = convert(farOut, 'WGS84', 'BRITISH_GRID');
    await loadVocabulary([reference(GRID)]);
  });
  afterAll(() => useOstn15(undefined));

  it("puts Ordnance Survey's test points within 2 cm", () => {
    expect(ostn15InUse()).toBeDefined();
    expectOrdnanceSurveyPointsWithin(0.02);
  });

  it('agrees with PROJ to a millimetre', () => {
    const positions = lattice(11, 24);
    const source = [...TMERC.split(' '), `+nadgrids=${reference(GRID)}`];
    const theirs = cs2cs([...source, '+to', '+proj=longlat', '+datum=WGS84'], positions);
    const ours = positions.map((position) => convert(position, 'BRITISH_GRID', 'WGS84'));
    expect(worst(ours, theirs, degreesApart)).toBeLessThan(0.001);
  });

  it('returns to the same centimetre', expectRoundTrips);

  it('falls back to the Helmert shift beyond the grid', () => {
    const position = convert(farOut, 'WGS84', 'BRITISH_GRID');
    expect(metresApart(position, helmertFarOut)).toBeLessThan(0.001);
    expect(degreesApart(convert(position, 'BRITISH_GRID', 'WGS84'), farOut)).toBeLessThan(0.01);
  });

  it('can be switched off again', () => {
    const [withGrid, grid] = [convert([-6.3, 49.92], 'WGS84', 'BRITISH_GRID'), ostn15InUse()];
    useOstn15(undefined);
    expect(metresApart(convert([-6.3, 49.92], 'WGS84', 'BRITISH_GRID'), withGrid)).toBeGreaterThan(4);
    useOstn15(grid);
  });
});
