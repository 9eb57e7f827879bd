import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { convert } from '../../core/geo/crs.ts';
import { AREA_COLOURS } from '../../tiles/study-area.ts';
import { startDemo } from '../support/gateway.ts';
import { atPixel, ringOf, wmsClient } from './maps.ts';

const featureOf = (id, type, ...rings) => ({
  type: 'Feature',
  properties: { id, name: `Old ${id}`, type },
  geometry: {
    type: 'Polygon',
    coordinates: rings.map((ring) => ring.map((at) => convert(at, 'BRITISH_GRID', 'WGS84'))),
  },
});
const [IN_PARK, IN_HOLE, IN_FORT] = [
  [50, 50],
  [110, 110],
  [200, 200],
];

let folder, demo;
beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'lychgate-maps-'));
  const features = [
    featureOf('park', 'DEER PARK', ringOf(20, 20, 160, 140), ringOf(90, 90, 130, 130)),
    featureOf('fort', 'HILLFORT', ringOf(180, 180, 220, 220)),
  ];
  writeFileSync(join(folder, 'sites.geojson'), JSON.stringify({ type: 'FeatureCollection', features }));
  demo = await startDemo([join(folder, 'sites.geojson')], { protocol: 'heritage-gateway' });
});
afterAll(async () => {
  await demo.stop();
  rmSync(folder, { recursive: true });
});

async function tintsOf(map, parameters = {}) {
  const image = await wmsClient(map.wmsUrl).image(parameters);
  return [IN_PARK, IN_HOLE, IN_FORT].map(([x, y]) => image.at(x, y)[3]);
}

it('draws and identifies a provider’s outlines, all together, filtered or one alone', async () => {
  const { map, forts } = await demo.search(
    { text: 'old' },
    'map { wmsUrl points layers } forts: map(filter: [{ field: TYPE, values: ["HILLFORT"] }]) { wmsUrl points }',
  );
  expect(map.layers).toEqual(['results', 'results_sites', 'record', 'basemap']);
  expect([await tintsOf(map), await tintsOf(forts)]).toEqual([
    [68, 0, 68],
    [0, 0, 68],
  ]);
  const click = ([I, J]) => wmsClient(map.wmsUrl).uids({ I, J });
  expect([await click(IN_PARK), await click(IN_HOLE)]).toEqual([['park'], []]);
  expect(await tintsOf(map, { LAYERS: 'record', uid: 'park' })).toEqual([77, 0, 0]);
});

it('lists the search’s area after the other layers, and draws its buffer', async () => {
  const geometry = { type: 'Point', coordinates: atPixel(100.5, 100.5) };
  const where = { area: { geometry, crs: 'BRITISH_GRID', bufferMetres: 500 } };
  const { map } = await demo.search({ where }, 'map { wmsUrl layers }');
  expect(map.layers).toEqual(['results', 'results_sites', 'record', 'basemap', 'area']);
  const image = await wmsClient(map.wmsUrl).image({ LAYERS: 'area' });
  expect([image.hex(104, 100), image.at(130, 100)[3], image.at(160, 100)[3]]).toEqual([
    AREA_COLOURS.site,
    13,
    0,
  ]);
});
