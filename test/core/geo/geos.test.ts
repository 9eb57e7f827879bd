import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { feature } from 'topojson-client';
import { expect, it } from 'vitest';
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { centreOf, outlineOf, padded } from '../../../core/geo/box.ts';
import { geometryFrom, toGeoJson } from '../../../core/geo/geojson.ts';
import { areaShape, extentIn, liesWithin, touches } from '../../../core/geo/shape.ts';
import { measureFrom } from '../../../core/query/measure.ts';
import { describeWith, python, reference } from '../../support/needs.ts';

const GRID = 'BRITISH_GRID';
const read = (path) => JSON.parse(readFileSync(reference('data', path), 'utf8'));
const closed = (ring) => [...ring, ring[0]];

/** A search of about a record's own size, somewhere near it. `shares` are random numbers from 0 to 1. */
function searchNear(record, kind, [across, up, scale, width, ...shares]) {
  const box = extentIn(record, GRID);
  const size = Math.max(box.maxX - box.minX, box.maxY - box.minY, 20);
  const [x, y] = centreOf(box).map((at, axis) => Math.round(at + ([across, up][axis] - 0.5) * 1.6 * size));
  const radius = Math.ceil(size * 2.5 * scale ** 2) + 10;
  const centre = { type: 'Point', coordinates: [x, y] };
  if (kind === 0) {
    return {
      shape: { type: 'circle', centre: [x, y], metres: radius },
      geometry: centre,
      origin: centre,
      buffer: radius,
    };
  }
  if (kind === 1) {
    const square = padded({ minX: x, minY: y, maxX: x, maxY: y, crs: GRID }, radius);
    const geometry = { type: 'Polygon', coordinates: [closed(outlineOf(square, 1))] };
    return { shape: { type: 'box', box: square }, geometry, origin: centre, buffer: 0 };
  }
  const star = (reach) =>
    shares.map((share, at) => {
      const [angle, length] = [(2 * Math.PI * at) / shares.length, reach * (0.5 + share / 2)];
      return [Math.round(x + length * Math.cos(angle)), Math.round(y + length * Math.sin(angle))];
    });
  const geometry = [
    { type: 'Polygon', coordinates: [closed(star(radius))] },
    { type: 'Polygon', coordinates: [closed(star(radius * 4)), closed(star(radius / 2))] },
    { type: 'LineString', coordinates: closed(star(radius)) },
    { type: 'LineString', coordinates: star(radius).slice(0, 4) },
  ][kind - 2];
  const buffer = geometry.type === 'Polygon' && width < 0.5 ? 0 : Math.ceil(width * radius);
  return {
    shape: areaShape(geometryFrom(geometry, GRID).geometry, buffer),
    geometry,
    origin: geometry,
    buffer,
  };
}

describeWith(['reference', 'python:osgeo.ogr'], 'searches of real outlines', () => {
  it('agree with GEOS in membership, and within a metre in distance', () => {
    const topology = read('places/topo.json');
    const boundaries = Object.values(topology.objects).flatMap((layer) => feature(topology, layer).features);
    const features = [
      ...read('records/he_parks_gardens.json').features,
      ...read('captures/historic-england/nhle-6-scheduled-monuments.geojson').features,
      ...boundaries.filter((_, index) => index % 20 === 0),
    ];
    const records = features
      .map(({ geometry }) => geometryFootprint(geometry, { grid: GRID, datum: 'WGS84' }))
      .filter((record) => record?.geometry);
    expect(records.length).toBeGreaterThan(features.length * 0.9);

    const share = fc.noBias(fc.integer({ min: 0, max: 1e6 })).map((whole) => whole / 1e6);
    const searches = fc
      .sample(fc.array(share, { minLength: 13, maxLength: 13 }), { numRuns: 3000, seed: 27700 })
      .map(([pick, ...shares], index) => {
        const outline = Math.floor(pick * (records.length - 1));
        return { outline, ...searchNear(records[outline], index % 6, shares) };
      });
    const input = JSON.stringify({
      outlines: records.map(({ geometry }) => toGeoJson(geometry, GRID)),
      searches,
    });
    const oracle = join(import.meta.dirname, 'geos-oracle.py');
    const verdicts = JSON.parse(execFileSync(python, [oracle], { input, stdio: 'pipe' }));

    const disagreements = searches.flatMap(({ outline, shape }, index) => {
      const [record, verdict] = [records[outline], verdicts[index]];
      if (!verdict) return [];
      const distance = measureFrom({ kind: 'area', shape, relation: 'OVERLAPS' })(record);
      const within = liesWithin(record, shape);
      const agrees = touches(record, shape) === verdict.touches && within === (verdict.within ?? within);
      const isRight = agrees && Math.abs(distance - verdict.distance) < 1;
      return isRight ? [] : JSON.stringify({ index, within, distance, verdict });
    });
    expect(disagreements).toEqual([]);
    for (const [touching, within] of [
      [false, false],
      [true, false],
      [true, true],
    ]) {
      const alike = verdicts.filter((verdict) => verdict?.touches === touching && verdict.within === within);
      expect(alike.length).toBeGreaterThan(300);
    }
  }, 300_000);
});
