import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import { asGeoJson } from '../../../providers/protocols/arcgis/geometry.ts';
import { describeWith } from '../../support/needs.ts';
import { BOW_TIE, DYKE, jsonOf, MIXED, outlineOf, PARK } from '../../support/outlines.ts';
import { csv, folder, open, read, recordsOf, save, useTables } from '../tables.ts';

useTables();

const tableOf = (...wkts) => csv([['id', 'WKT'], ...wkts.map((wkt, index) => [`s${index}`, wkt])]);

it("sorts Esri's rings into shells and holes, in any order and with heights and measures", () => {
  const [[shell, hole], [island]] = jsonOf(PARK).coordinates;
  // Esri winds shells clockwise and holes anticlockwise, the other way from GeoJSON.
  const rings = [hole, island, shell].map((ring) => ring.toReversed().map(([x, y]) => [x, y, 12, null]));
  const footprint = geometryFootprint(asGeoJson({ rings }), { grid: 'BRITISH_GRID', datum: 'WGS84' });
  expect(outlineOf(footprint)).toEqual(jsonOf(PARK));
});

it('reads a Linked Places collection whose members have dates, or are given as WKT', async () => {
  const when = { timespans: [{ start: { in: '1700' } }] };
  const geometry = {
    type: 'GeometryCollection',
    geometries: [
      { ...jsonOf(DYKE), when },
      { type: 'MultiPolygon', geowkt: PARK },
    ],
  };
  const features = [{ '@id': 'p1', type: 'Feature', properties: { title: 'Park' }, geometry }];
  const [record] = await read(JSON.stringify({ type: 'FeatureCollection', features }));
  expect(outlineOf(record).geometries).toEqual([DYKE, PARK].map(jsonOf));
});

it('shows no level of user the outline of a blurred record, or where a broken one crosses itself', async () => {
  const dataset = await open(save('blurred.csv', tableOf(PARK, MIXED, BOW_TIE)), { blur: { metres: 1000 } });
  const records = [0, 1].flatMap((level) => recordsOf(dataset, level));
  expect(records.map(({ geometry, bounds, fields = [] }) => [geometry, bounds, fields])).toEqual(
    Array(6).fill([undefined, undefined, []]),
  );
});

describeWith(['ogr2ogr'], "GDAL's shapefiles", () => {
  it.each(['XY', 'XYZ', 'XYM', 'XYZM'])('keep their parts and holes in %s', async (dimensions) => {
    for (const [name, wkt] of Object.entries({ park: PARK, dyke: DYKE })) {
      const path = join(folder, `${name}-${dimensions}.shp`);
      execFileSync('ogr2ogr', [
        '-a_srs',
        'EPSG:27700',
        '-dim',
        dimensions,
        '-select',
        'id',
        path,
        save(`${name}.csv`, tableOf(wkt)),
      ]);
      expect(recordsOf(await open(path)).map(outlineOf)).toEqual([jsonOf(wkt)]);
    }
  });
});
