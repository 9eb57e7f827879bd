import { parse } from 'csv-parse/sync';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { locate } from '../../../core/geo/location.ts';
import { makeRecord } from '../../../core/record.ts';
import { PageStore } from '../../../src/search/fetch/page-store.ts';
import { at, barrows, gatewayOver, scripted } from '../../support/scripted.ts';
import { around, drawn, MIXED } from './study-area.ts';

const download = async (url) => parse(await (await fetch(url)).text(), { columns: true, bom: true });

async function csv(providers, query, args) {
  const { search } = await gatewayOver(providers);
  return download((await search(query, `exportUrl(format: CSV, ${args})`)).exportUrl);
}

describe('a numbered export', () => {
  it('runs outwards from the site, with distance and direction first', async () => {
    const rows = await csv({ her: scripted(MIXED) }, around(), 'numbered: true');
    expect(Object.keys(rows[0]).slice(0, 4)).toEqual(['number', 'distance_m', 'direction', 'id']);
    expect(rows.map((row) => Object.values(row).slice(0, 4).join(' '))).toEqual([
      '1 0 within her:well',
      '2 200 N her:road',
      '3 300 E her:park',
      '4 400 S her:stones',
      '5 500 W her:fort',
      '6 781 SW her:wreck',
    ]);
  });

  it('gives the side of a route that a record is on', async () => {
    const her = scripted([drawn('end', 'POINT (419000 200100)'), drawn('start', 'POINT (400500 199700)')]);
    const rows = await csv({ her }, around('LINESTRING (400000 200000,420000 200000)'), 'numbered: true');
    expect(rows.map(({ direction }) => direction)).toEqual(['N', 'S']);
  });

  it('gives Irish references and directions in Ireland, as its figure does', async () => {
    // These lie 20° and 25° east of the Irish Grid's north, and both over 25° east of the British Grid's.
    const places = { near: [45_342, 100_940], far: [45_845, 101_813] };
    const her = scripted(
      Object.entries(places).map(([uid, place]) =>
        makeRecord({ uid, location: locate(place, 'IRISH_GRID') }),
      ),
    );
    const geometry = { type: 'Point', coordinates: [45_000, 100_000] };
    const area = { geometry, crs: 'IRISH_GRID', bufferMetres: 3000 };
    expect(await csv({ her }, { where: { area } }, 'numbered: true')).toMatchObject([
      { direction: 'N', grid_ref: 'Q 45342 00940' },
      { direction: 'NE', grid_ref: 'Q 45845 01813' },
    ]);
  });

  it('gives directions from the centre of a box in degrees', async () => {
    const box = { minX: -2.1, minY: 51.6, maxX: -1.9, maxY: 51.8, crs: 'WGS84' };
    const her = scripted([drawn('a', 'POINT (-1.95 51.73)'), drawn('b', 'POINT (-2.09 51.7)')]);
    const rows = await csv({ her }, { where: { box } }, 'numbered: true');
    expect(rows.map(({ direction }) => direction)).toEqual(['NE', 'W']);
  });

  it('numbers what is left by a filter and by collapsing, as the list orders it', async () => {
    const periods = (index) => ({ periods: [index % 2 ? 'Roman' : 'Medieval'] });
    const providers = { a: scripted(barrows(6, periods).reverse()), b: scripted(barrows(8, periods)) };
    const { search } = await gatewayOver(providers);
    const args = 'collapse: true, filter: [{ field: PERIOD, values: ["Roman"] }]';
    const { exportUrl, records } = await search(
      around(),
      `exportUrl(format: CSV, numbered: true, ${args}) records(orderBy: DISTANCE, ${args}) { nodes { id direction } }`,
    );
    const rows = await download(exportUrl);
    expect(rows.map(({ id, direction }) => ({ id, direction }))).toEqual(records.nodes);
    expect(rows.map((row) => [row.number, row.id, row.same_as])).toEqual([
      ['1', 'b:b1', 'a:b1'],
      ['2', 'a:b3', 'b:b3'],
      ['3', 'a:b5', 'b:b5'],
      ['4', 'b:b7', ''],
    ]);
  });

  it.each([
    ['another order', around(), 'orderBy: TITLE'],
    ['titles when there is no area', { anyOf: MIXED.map(({ title }) => ({ title })) }, ''],
  ])('follows %s', async (_, query, args) => {
    const rows = await csv({ her: scripted(MIXED) }, query, `numbered: true, ${args}`);
    expect(rows.map(({ number, uid }) => number + uid).join()).toBe('1fort,2park,3road,4stones,5well,6wreck');
  });
});

describe('an ordered export', () => {
  it('reads each stored page once, however its rows are shuffled', async () => {
    const count = 1300;
    const scattered = barrows(count, (index) => ({
      title: `Tŷ ${index}`,
      location: at(400_200 + ((index * 7) % count), 200_000),
    }));
    const { search } = await gatewayOver({ a: scripted(scattered) });
    const fields = 'exportUrl(format: CSV, orderBy: DISTANCE) plain: exportUrl(format: CSV)';
    const { exportUrl, plain } = await search(around(undefined, 2000), fields);
    const rows = await download(exportUrl);
    expect(rows.map((row) => Number(row.distance_m))).toEqual([...Array(count).keys()]);
    expect(rows[0]).not.toHaveProperty('number');

    const reads = vi.spyOn(PageStore.prototype, 'records');
    onTestFinished(() => reads.mockRestore());
    await download(plain);
    const pages = reads.mock.calls.length;
    await download(exportUrl);
    expect(reads).toHaveBeenCalledTimes(2 * pages);
  });

  it('gives its place back when it has been sent', async () => {
    const { search } = await gatewayOver({ a: scripted(MIXED) });
    const { exportUrl } = await search(around(), 'exportUrl(format: CSV, orderBy: TITLE)');
    const downloads = await Promise.all(Array.from({ length: 10 }, () => download(exportUrl)));
    expect(downloads.map(({ length }) => length)).toEqual(Array(10).fill(MIXED.length));
  });

  it('refuses DISTANCE for a search that has no area', async () => {
    await expect(csv({ a: scripted(MIXED) }, { text: 'park' }, 'orderBy: DISTANCE')).rejects.toThrow(
      'cannot be ordered by DISTANCE',
    );
  });
});

describe('an export with outlines', () => {
  it('has each record’s own shape, and says which are only boxes', async () => {
    const rows = await csv({ her: scripted(MIXED) }, around(), 'outlines: true');
    expect(rows.map((row) => `${row.shape} ${row._WKT_EPSG_27700}`)).toEqual([
      'outline POLYGON ((400500 199800,400900 199800,400900 200300,400500 200300,400500 199800),(400600 200000,400600 200100,400700 200100,400600 200000))',
      'outline LINESTRING (399000 200300,400400 200300)',
      'box POLYGON ((399200 199400,399400 199400,399400 199500,399200 199500,399200 199400))',
      'point POINT (400050 200050)',
      'outline MULTIPOINT ((400100 199600),(400150 199550))',
      'outline GEOMETRYCOLLECTION (POINT (399500 200050),POLYGON ((399300 200000,399400 200000,399400 200100,399300 200000)))',
    ]);
  });

  it('does not cut a long outline short, as it does text', async () => {
    const vertices = Array.from({ length: 4000 }, (_, step) => `${400_000 + step} ${200_000 + (step % 2)}`);
    const wkt = `LINESTRING (${vertices.join()})`;
    const [row] = await csv({ her: scripted([drawn('dyke', wkt)]) }, around(), 'outlines: true');
    expect(row._WKT_EPSG_27700).toBe(wkt);
  });

  it('is made only when it is asked for', async () => {
    const rows = await csv({ her: scripted(MIXED) }, around(), 'outlines: false');
    expect(rows.map((row) => row._WKT_EPSG_27700.split(' ')[0])).toEqual(Array(MIXED.length).fill('POINT'));
  });
});
