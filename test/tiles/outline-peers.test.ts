import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { centreOf } from '../../core/geo/box.ts';
import { areaShape } from '../../core/geo/shape.ts';
import { PROJECTIONS } from '../../tiles/geometry/projection.ts';
import { describeWith } from '../support/needs.ts';
import { atPixel, bytesOf, layerOf, ringOf, shaped, startMaps, wmsClient } from './maps.ts';
import { MAPSERVER_NEEDS, startMapServer } from './mapserver.ts';
import { realOutlines } from './real-outlines.ts';

let maps;
beforeAll(async () => {
  maps = await startMaps();
});
afterAll(() => maps.stop());

/** How many pixels of one image pass a test, when neither that pixel of another nor any that it touches does. */
function strays(image, other, passes, otherPasses) {
  const { width, height } = image;
  const near = [-1, 0, 1].flatMap((dy) => [-1, 0, 1].map((dx) => dy * width + dx));
  let count = 0;
  for (let y = 1; y < height - 1; y++) {
    for (let at = y * width + 1; at < (y + 1) * width - 1; at++) {
      if (
        passes(image.data[4 * at + 3]) &&
        !near.some((step) => otherPasses(other.data[4 * (at + step) + 3]))
      )
        count++;
    }
  }
  return count;
}

describeWith(
  ['reference', ...MAPSERVER_NEEDS],
  'real parks and scheduled monuments, beside MapServer',
  () => {
    const SYSTEMS = {
      'EPSG:27700': 'BRITISH_GRID',
      'EPSG:3857': 'WEB_MERCATOR',
      'CRS:84': 'WGS84',
      'EPSG:29902': 'IRISH_GRID',
    };
    let server, outlines;
    beforeAll(async () => {
      outlines = [
        ...realOutlines(),
        ...realOutlines('captures/historic-england/nhle-6-scheduled-monuments.geojson'),
      ];
      server = await startMapServer(Object.fromEntries(outlines.map((outline, at) => [`o${at}`, [outline]])));
    });
    afterAll(() => server.stop());

    it.each(Object.entries(SYSTEMS))('fall within a pixel of its outlines in %s', async (CRS, name) => {
      expect(outlines.length).toBeGreaterThan(34);
      const projection = PROJECTIONS[name];
      // A fill's alpha is 68. The two servers join lines differently, so faint ink at a sharp corner is not compared.
      const isEdge = (alpha) => alpha > 200;
      const isNearEdge = (alpha) => alpha > 85;
      const isFilled = (alpha) => alpha > 60;
      const isInked = (alpha) => alpha > 0;
      const wrong = [];
      for (const [at, outline] of outlines.entries()) {
        // PROJ and Lychgate take the British Grid to the Irish by shifts that differ by 2 m. So for that system the
        // same numbers stand for Irish Grid metres, and neither server converts them.
        const isIrish = name === 'IRISH_GRID';
        const record = shaped('o', 'MultiPolygon', outline, isIrish ? name : 'BRITISH_GRID');
        const { minX, minY, maxX, maxY } = record.bounds;
        const [x, y] = projection.from(centreOf(record.bounds), record.bounds.crs);
        const ours = maps.add([layerOf('a', [record])]);
        // The outline overflows the first view, and takes up about a third of the second.
        for (const zoom of [0.45, 1.5]) {
          const reach = (zoom * Math.max(maxX - minX, maxY - minY)) / projection.metresPerUnit;
          const view = { CRS, BBOX: [x - reach, y - reach, x + reach, y + reach].join() };
          const [mine, theirs] = [
            await ours.image(view),
            await wmsClient(server.url).image({
              ...view,
              ...(isIrish && { CRS: 'EPSG:27700' }),
              LAYERS: `o${at}`,
            }),
          ];
          expect(theirs.ink).toBeDefined();
          const apart = (a, b) => strays(a, b, isEdge, isNearEdge) + strays(a, b, isFilled, isInked);
          const count = apart(mine, theirs) + apart(theirs, mine);
          if (count > 0) wrong.push({ at, zoom, count });
        }
      }
      expect(wrong).toEqual([]);
    });

    it.each([
      ['EPSG:27700', 96],
      ['EPSG:3857', 192],
    ])('join without seams in %s', async (CRS, DPI) => {
      const records = outlines.map((outline, at) => shaped(`${at}`, 'MultiPolygon', outline));
      const session = maps.add([layerOf('a', records)], { area: [areaShape(records[0].geometry, 150)] });
      for (const [record, reach] of [
        [0, 300],
        [0, 1100],
        [5, 170],
        [9, 9000],
      ]) {
        const [x, y] = PROJECTIONS[SYSTEMS[CRS]].from(centreOf(records[record].bounds), 'BRITISH_GRID');
        const common = { CRS, DPI, LAYERS: 'results,area' };
        const whole = await session.image({
          ...common,
          BBOX: [x - reach, y - reach, x + reach, y + reach].join(),
          WIDTH: 512,
          HEIGHT: 512,
        });
        expect(whole.ink).toBeDefined();
        for (const [column, row] of [
          [0, 0],
          [0, 1],
          [1, 0],
          [1, 1],
        ]) {
          const [left, top] = [x + (column - 1) * reach, y + (1 - row) * reach];
          const tile = await session.image({
            ...common,
            BBOX: [left, top - reach, left + reach, top].join(),
          });
          const start = (line) => 4 * ((256 * row + line) * 512 + 256 * column);
          const part = Buffer.concat(
            Array.from({ length: 256 }, (_, line) => whole.data.subarray(start(line), start(line) + 1024)),
          );
          expect(part.equals(tile.data)).toBe(true);
        }
      }
    });
  },
);

describeWith(['ogr2ogr'], 'a vector tile, read by GDAL', () => {
  /** Tile 6/178/327 of the British Grid has 14 m pixels, and holds nearly all of the view T. */
  async function featuresOf(session, layer, sql) {
    const folder = mkdtempSync(join(tmpdir(), 'lychgate-maps-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const file = join(folder, 'tile.mvt');
    writeFileSync(
      file,
      await bytesOf(await fetch(`${session.tiles}/27700/6/178/327.mvt?layers=results,area`)),
    );
    const options = ['-oo', 'CLIP=NO', '-dialect', 'sqlite', '-sql', `SELECT ${sql} FROM ${layer}`];
    const json = execFileSync('ogr2ogr', ['-f', 'GeoJSON', '/vsistdout/', file, ...options]);
    return JSON.parse(json).features.map(({ properties }) => Object.values(properties));
  }
  const METRES_PER_UNIT = 14 / 16;
  const hectares = `round(ST_Area(geometry) * ${METRES_PER_UNIT ** 2 / 10_000})`;
  const route = shaped('dyke', 'LineString', [atPixel(-900, 150), atPixel(900, 150)]);

  it('has valid polygons with their holes and parts, clipped lines, and points that say they are outlined', async () => {
    const park = shaped('park', 'MultiPolygon', [
      [ringOf(20, 20, 160, 140), ringOf(90, 90, 130, 130)],
      [ringOf(180, 180, 200, 200)],
    ]);
    const around = shaped('around', 'Polygon', [ringOf(-3000, -900, 900, 900), ringOf(-500, -500, 500, 500)]);
    const session = maps.add([layerOf('a', [park]), layerOf('b', [route, around])]);
    const shapes = await featuresOf(
      session,
      'outlines',
      `provider, ST_Dimension(geometry), ST_IsValid(geometry), ${hectares}, ST_Length(geometry)`,
    );
    expect(shapes.map((row) => row.slice(0, 4))).toEqual([
      ['a', 2, 1, 156],
      ['b', 1, 1, 0],
    ]);
    expect(shapes[1][4]).toBe(4096 + 2 * 256);
    expect(await featuresOf(session, 'results', 'provider, count, outlined')).toEqual([
      ['a', 1, 1],
      ['b', 1, 1],
    ]);
  });

  it('has the search’s area and its buffer', async () => {
    const site = shaped('', 'Polygon', [ringOf(100, 100, 150, 150)]);
    const session = maps.add([layerOf('a', [])], { area: [areaShape(site.geometry, 100)] });
    expect(await featuresOf(session, 'area', `part, ${hectares}`)).toEqual([
      ['buffer', 48],
      ['site', 25],
    ]);
  });
});
