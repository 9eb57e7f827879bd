import { expect, it } from 'vitest';
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { parseWkt } from '../../../core/columns/parse-wkt.ts';
import { makeRecord } from '../../../core/record.ts';
import { gatewayOver, scripted } from '../../support/scripted.ts';

const WKT = {
  park: 'POLYGON((400000 200000,401000 200000,400000 201000,400000 200000))',
  cross: 'POINT(401000 201200)',
  mill: 'POINT(450000 250000)',
};
const records = Object.entries(WKT).map(([uid, wkt]) =>
  makeRecord({ uid, ...geometryFootprint(parseWkt(wkt), { grid: 'BRITISH_GRID', datum: 'WGS84' }) }),
);
const site = {
  type: 'Feature',
  properties: {},
  geometry: parseWkt('LINESTRING(401000 201000,402000 201000)'),
};

it('finds what a buffer reaches, with its outline and its distance from the site', async () => {
  const { search } = await gatewayOver({ her: scripted(records) });
  const found = async (bufferMetres) => {
    const where = { area: { geometry: site, crs: 'BRITISH_GRID', bufferMetres } };
    const fields = 'records(orderBy: DISTANCE) { nodes { uid distance geometry(crs: BRITISH_GRID) } }';
    return (await search({ where }, fields)).records.nodes;
  };
  const cross = { uid: 'cross', distance: 200, geometry: null };
  expect(await found(700)).toEqual([cross]);
  expect(await found(710)).toEqual([
    cross,
    {
      uid: 'park',
      distance: expect.closeTo(707, 0),
      geometry: { type: 'Polygon', coordinates: parseWkt(WKT.park).coordinates[0] },
    },
  ]);
});

it('limits the vertices of all the areas of a search together', async () => {
  const { search } = await gatewayOver({ her: scripted(records) });
  const coordinates = Array.from({ length: 1200 }, (_, step) => [step % 2, 52]);
  const where = { area: { geometry: { type: 'LineString', coordinates } } };
  await expect(search({ anyOf: Array(90).fill({ where }) })).rejects.toThrow('100000 vertices between them');
});

it('takes a site in degrees with as many vertices as the limit', async () => {
  const { search } = await gatewayOver({ her: scripted(records) });
  const ring = Array.from({ length: 99_999 }, (_, at) => {
    const angle = (2 * Math.PI * at) / 99_999;
    return [-2 + 0.2 * Math.cos(angle), 51.7 + 0.1 * Math.sin(angle)].map((value) =>
      Number(value.toFixed(7)),
    );
  });
  const geometry = { type: 'Polygon', coordinates: [[...ring, ring[0]]] };
  expect(await search({ where: { area: { geometry } } }, 'total')).toEqual({ total: 2 });
});
