import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { layerColour } from '../../tiles/layer-colour.ts';
import {
  results,
  site as unlocatedSite,
  startMock,
} from '../providers/protocols/heritage-gateway/mock-provider.ts';
import { startGateway } from '../support/gateway.ts';
import { describeWith, python } from '../support/needs.ts';
import { bytesOf, clusteredPositions, imageOf, layerOf, P, site, startMaps, wmsClient } from './maps.ts';
import { MAPSERVER_NEEDS, startMapServer } from './mapserver.ts';

const run = async (command, ...args) => (await promisify(execFile)(command, args.map(String))).stdout;

let maps, session, folder;
beforeAll(async () => {
  maps = await startMaps();
  const survey = {
    uid: 's',
    bounds: { minX: 300_000, minY: 100_000, maxX: 390_000, maxY: 150_000, crs: 'BRITISH_GRID' },
  };
  session = maps.add([
    layerOf('county', [P]),
    layerOf('sea', [survey, site('a', 350_000, 300_000), site('b', 350_000, 300_000)]),
  ]);
  folder = mkdtempSync(join(tmpdir(), 'lychgate-maps-'));
});
afterAll(async () => {
  await maps.stop();
  rmSync(folder, { recursive: true });
});

describeWith(['python:owslib'], 'OWSLib', () => {
  const script = `
import json, sys
from owslib.util import ServiceException
from owslib.wms import WebMapService
wms = WebMapService(sys.argv[1], version=sys.argv[2])
view = dict(layers=['results'], srs='EPSG:4326', bbox=(-2.1, 51.6, -1.9, 51.8), size=(200, 200), format='image/png')
open(sys.argv[3], 'wb').write(wms.getmap(**view, transparent=True).read())
info = json.loads(wms.getfeatureinfo(**view, query_layers=['results'], info_format='application/json', xy=(113, 87)).read())
try:
    wms.getmap(**view, styles=['stars'])
except ServiceException as error:
    refusal = 'StyleNotDefined' in str(error)
print(json.dumps([list(wms.contents), list(wms['results'].styles), info['features'][0]['id'], refusal]))`;

  it.each(['1.3.0', '1.1.1'])(
    'reads capabilities, a map, a record and an exception in %s',
    async (version) => {
      const file = join(folder, `owslib-${version}.png`);
      expect(JSON.parse(await run(python, '-c', script, session.wmsUrl, version, file))).toEqual([
        ['results', 'results_county', 'results_sea', 'record', 'basemap'],
        ['points', 'clusters', 'heatmap'],
        'county:P',
        true,
      ]);
      const { longitude, latitude } = P.location;
      expect((await imageOf(readFileSync(file))).centre).toEqual(
        [longitude + 2.1, 51.8 - latitude].map((degrees) => Math.floor(degrees * 1000)),
      );
    },
  );
});

describeWith(['gdalinfo', 'gdal_translate', 'ogr2ogr'], 'GDAL', () => {
  it('finds the layers from the address alone, and reads a window of one', async () => {
    const { metadata } = JSON.parse(await run('gdalinfo', '-json', `WMS:${session.wmsUrl}`));
    expect(Object.keys(metadata.SUBDATASETS)).toHaveLength(2 * 5);
    const file = join(folder, 'gdal.png');
    const layer = `${metadata.SUBDATASETS.SUBDATASET_1_NAME}&FORMAT=image/png&TRANSPARENT=TRUE`;
    const window = [
      '-projwin_srs',
      'EPSG:27700',
      '-projwin',
      400000,
      202560,
      402560,
      200000,
      '-outsize',
      256,
      256,
    ];
    await run('gdal_translate', '-q', '-of', 'PNG', ...window, layer, file);
    const { centre } = await imageOf(readFileSync(file));
    for (const pixel of centre) expect(Math.abs(pixel - 100)).toBeLessThanOrEqual(3);
  });

  const featuresOf = async (file, ...options) =>
    JSON.parse(await run('ogr2ogr', '-f', 'GeoJSON', '/vsistdout/', file, ...options)).features;

  it('reads a vector tile', async () => {
    const file = join(folder, 'tile.mvt');
    writeFileSync(file, await bytesOf(await fetch(`${session.tiles}/3857/5/15/10.mvt`)));
    const place = ['-oo', 'Z=5', '-oo', 'X=15', '-oo', 'Y=10', '-t_srs', 'EPSG:27700'];
    const points = await featuresOf(file, 'results', ...place);
    const kilometres = (position) => position.map((metres) => Math.round(metres / 1000));
    expect(
      points
        .map(({ properties: { provider, colour, count }, geometry }) => [
          provider,
          colour,
          count,
          kilometres(geometry.coordinates),
        ])
        .sort(),
    ).toEqual([
      ['county', layerColour(0), 1, [401, 202]],
      ['sea', layerColour(1), 1, [345, 125]],
      ['sea', layerColour(1), 2, [350, 300]],
    ]);
    const [{ geometry }] = await featuresOf(file, 'extents', ...place);
    expect(geometry.coordinates.flat(geometry.type === 'Polygon' ? 1 : 2).map(kilometres)).toEqual(
      expect.arrayContaining([
        [300, 100],
        [390, 100],
        [390, 150],
        [300, 150],
      ]),
    );
  });

  it('reads feature information as GML', async () => {
    const file = join(folder, 'info.gml');
    writeFileSync(
      file,
      await bytesOf(await session.info({ I: 100, J: 100, INFO_FORMAT: 'application/vnd.ogc.gml' })),
    );
    expect(await featuresOf(file)).toMatchObject([
      {
        properties: { uid: 'P', title: 'Long barrow' },
        geometry: {
          coordinates: [expect.closeTo(P.location.longitude, 6), expect.closeTo(P.location.latitude, 6)],
        },
      },
    ]);
  });
});

describeWith(MAPSERVER_NEEDS, 'MapServer', () => {
  const spread = Array.from({ length: 25 }, (_, at) => [
    402_137 + 4019 * (at % 5) + 61 * at,
    142_411 + 3967 * Math.floor(at / 5) - 43 * at,
  ]);
  const crowd = clusteredPositions(2000, { x: 400_000, y: 140_000, side: 25_600 });
  const VIEWS = [
    { CRS: 'EPSG:27700', BBOX: '400000,139000,425600,164600', WIDTH: 500, HEIGHT: 400 },
    { CRS: 'EPSG:3857', BBOX: '-223000,6646000,-183000,6686000', WIDTH: 500, HEIGHT: 400 },
    { CRS: 'EPSG:4326', BBOX: '51.14,-2.01,51.37,-1.65', WIDTH: 500, HEIGHT: 400 },
  ];
  let server, peer;
  beforeAll(async () => {
    server = await startMapServer({ spread, crowd });
    peer = wmsClient(server.url);
  });
  afterAll(() => server.stop());
  const ours = (positions) =>
    maps.add([
      layerOf(
        'a',
        positions.map(([x, y]) => site('uid', x, y)),
      ),
    ]);

  it.each(VIEWS)('puts each point within a pixel of ours in $CRS', async (view) => {
    const [mine, theirs] = [
      (await ours(spread).image(view)).patches(),
      (await peer.image({ ...view, LAYERS: 'spread' })).patches(),
    ];
    expect([mine.length, theirs.length]).toEqual([25, 25]);
    const gaps = mine.map(([x, y]) =>
      Math.min(...theirs.map((other) => Math.hypot(other[0] - x, other[1] - y))),
    );
    expect(Math.max(...gaps)).toBeLessThan(1);
  });

  it('makes files no smaller than ours', async () => {
    for (const [LAYERS, positions] of Object.entries({ spread, crowd })) {
      const [mine, theirs] = [
        await ours(positions).image(VIEWS[0]),
        await peer.image({ ...VIEWS[0], LAYERS }),
      ];
      expect(mine.bytes.length).toBeLessThan(theirs.bytes.length);
    }
  });

  it('is cascaded, dot for dot, for a Heritage Gateway provider that sends no positions', async () => {
    const resource = join(folder, 'her.xml');
    writeFileSync(
      resource,
      `<resource><display><isWMSLayer>true</isWMSLayer></display><WMSAttributes>
        <path>${server.url}&amp;sessionID=%sessionID%</path><Version>1.3.0</Version><Wkid>27700</Wkid>
        <layerNamesSelection>crowd</layerNamesSelection><layerNamesAll>spread</layerNamesAll>
      </WMSAttributes></resource>`,
    );
    const provider = await startMock(() => results([unlocatedSite(1)]));
    const gateway = await startGateway({ providers: [{ ...provider.entry, id: 'her', resource }] });
    onTestFinished(gateway.stop);
    const { map } = await gateway.search({ text: 'site' }, 'map { wmsUrl }');
    for (const view of VIEWS) {
      const theirs = await peer.image({ ...view, LAYERS: 'spread' });
      const mine = await wmsClient(map.wmsUrl).image({ ...view, LAYERS: 'results_her' });
      // The provider draws only on the British Grid, so in any other system its picture has been resampled.
      if (view.CRS === 'EPSG:27700') expect(mine.patches()).toEqual(theirs.patches());
      const wanted = theirs.patches();
      const gaps = mine
        .patches()
        .map(([x, y]) => Math.min(...wanted.map((other) => Math.hypot(other[0] - x, other[1] - y))));
      expect(gaps).toHaveLength(25);
      expect(Math.max(...gaps)).toBeLessThan(2);
    }
  });
});
