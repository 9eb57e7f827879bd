// A study area in the browser: drawing it, dropping it, seeing it, linking to it and exporting what it finds.
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, it } from 'vitest';
import { geometryFootprint } from '../../core/columns/geometry-footprint.ts';
import { parseWkt } from '../../core/columns/parse-wkt.ts';
import { makeRecord } from '../../core/record.ts';
import { encodeShape } from '../../web/site/site-code.ts';
import { accessibilityFaults, DESKTOP, eventually, PHONE, useBrowser } from '../support/browser.ts';
import { describeWith, reference } from '../support/needs.ts';
import { gatewayOver, scripted } from '../support/scripted.ts';
import { bigMap, button, heading, pixelOf, query, titles, watchPictures } from './page.ts';

const recordOf = (title, geometry) =>
  makeRecord({ uid: title, title, ...geometryFootprint(geometry, { grid: 'BRITISH_GRID', datum: 'WGS84' }) });
const RECORDS = [
  recordOf('Park', parseWkt('POLYGON((400000 200000,401000 200000,400000 201000,400000 200000))')),
  recordOf('Cross', parseWkt('POINT(401000 201200)')),
  recordOf('Mill', parseWkt('POINT(450000 250000)')),
];
const start = (records = RECORDS) => gatewayOver({ her: scripted(records) });

/** It lies 200 m from the cross, and 707 m from the park although it touches the corner of the park's box. */
const ROUTE = {
  type: 'LineString',
  coordinates: [
    [401_000, 201_000],
    [402_000, 201_000],
  ],
};
const ROUTE_CODE = encodeShape({ points: [], lines: [ROUTE.coordinates], polygons: [] });

const bufferBox = (page) => page.getByLabel('Buffer, in metres');
const showResults = (page) => button(page, 'Show results').click();

async function drop(page, name, contents) {
  const text = typeof contents === 'string' ? contents : JSON.stringify(contents);
  await page.getByRole('searchbox').waitFor();
  const dataTransfer = await page.evaluateHandle(
    (file) => {
      const held = new globalThis.DataTransfer();
      held.items.add(new File([file.text], file.name));
      return held;
    },
    { name, text },
  );
  await page.dispatchEvent('main', 'dragenter', { dataTransfer });
  await page.getByText('Drop the file to use it as the site').waitFor();
  await page.dispatchEvent('main', 'drop', { dataTransfer });
}

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByRole('link', { name }).click()]);
  return readFileSync(await file.path());
}

/** The colours within a pixel of a place on the large map, as they are on the screen. */
async function coloursAt(page, { x, y }) {
  const corner = await bigMap(page).boundingBox();
  const png = await page.screenshot({
    clip: { x: corner.x + x - 1, y: corner.y + y - 1, width: 3, height: 3 },
  });
  return page.evaluate(
    async (bytes) => {
      const pen = new globalThis.OffscreenCanvas(3, 3).getContext('2d');
      pen.drawImage(await globalThis.createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
      const { data } = pen.getImageData(0, 0, 3, 3);
      return Array.from({ length: 9 }, (_, pixel) => [...data.slice(pixel * 4, pixel * 4 + 3)]);
    },
    [...png],
  );
}
const isSiteRed = ([red, green]) => red - green > 100;
const isInk = (colour) => Math.max(...colour) < 110;

describeWith(['chromium'], 'a study area in the portal', () => {
  const open = useBrowser();

  it.each([
    ['desktop', DESKTOP],
    ['phone', PHONE],
  ])('is drawn as a polygon on a %s, and its link gives the same search', async (_, device) => {
    const { url } = await start();
    const page = await open(`${url}/?area=${ROUTE_CODE}&buffer=1000`, device);
    await eventually(() => heading(page)).toBe('2 records');
    await button(page, 'Study area').click();
    await button(page, 'Draw a polygon').click();
    await page.getByText('choose each corner in turn').waitFor();
    const { width, height } = await bigMap(page).boundingBox();
    // The cross is just north of the route's western end, and the triangle is well to the east of that.
    for (const [index, [east, south]] of [
      [20, 0],
      [70, 0],
      [70, 50],
      [20, 50],
    ].entries()) {
      await bigMap(page).click({ position: { x: width / 2 + east, y: height / 2 + south } });
      await page.getByText(`${index + 1} corner`).waitFor();
    }
    await button(page, 'Undo').click();
    await page.getByText('3 corners').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);
    await button(page, 'Finish').click();
    await page.getByText('1 polygon').waitFor();

    await bufferBox(page).fill('0');
    await showResults(page);
    await eventually(() => heading(page)).toBe('No records found');
    await button(page, 'Study area').click();
    await bufferBox(page).fill('5 km');
    expect(await accessibilityFaults(page)).toEqual([]);
    await showResults(page);
    await eventually(() => titles(page)).toEqual(['Cross', 'Park']);
    expect(query(page)).toMatch(/^\?buffer=5000&area=\w+\.[\w-]+&list=all$/);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(device.viewport.width);

    await button(page, 'Export').click();
    await page.getByRole('link', { name: 'Figure' }).waitFor();
    const panelBottom = () =>
      page.evaluate('document.querySelector(".menu-panel").getBoundingClientRect().bottom');
    await eventually(panelBottom).toBeLessThan(device.viewport.height + 1);
    expect(await accessibilityFaults(page)).toEqual([]);

    const colleague = await open(page.url());
    await eventually(() => titles(colleague)).toEqual(['Cross', 'Park']);
  });

  it('is drawn as a line with the keyboard, and is not searched until it is finished', async () => {
    const page = await open(`${(await start()).url}/?area=${ROUTE_CODE}&buffer=1000`);
    await eventually(() => heading(page)).toBe('2 records');
    await button(page, 'Study area').press('Enter');
    await button(page, 'Draw a line').press('Enter');
    await page.getByText('choose each point in turn').waitFor();
    await bigMap(page).press('Enter');
    await page.getByText('1 point.').waitFor();
    await showResults(page);
    expect(await page.getByRole('alert').innerText()).toMatch(/^The site is still being drawn/);
    await bigMap(page).press('Shift+ArrowUp');
    await bigMap(page).press('Enter');
    await page.getByText('2 points.').waitFor();
    await button(page, 'Finish').press('Enter');
    await showResults(page);
    await eventually(() => query(page)).not.toContain(ROUTE_CODE);
    await eventually(() => titles(page)).toContain('Cross');
  });

  it('is dropped as a file, is shown with its buffer and a pointed outline, and is exported', async () => {
    let pictures;
    const page = await open((await start()).url, { before: (blank) => (pictures = watchPictures(blank)) });
    await drop(page, 'route.geojson', ROUTE);
    await page.getByText('route.geojson: 1 line').waitFor();
    await page.getByText('it is read as the British Grid').waitFor();
    await bufferBox(page).fill('700');
    await showResults(page);
    await eventually(() => titles(page)).toEqual(['Cross']);
    await button(page, 'Study area').click();
    await bufferBox(page).fill('1km');
    await showResults(page);
    await eventually(() => titles(page)).toEqual(['Cross', 'Park']);
    expect(await page.locator('.record-row').last().innerText()).toMatch(/7\d\d m from the site/);

    await eventually(() => pictures.length).toBeGreaterThan(0);
    const shows = async (colour, ...place) =>
      (await coloursAt(page, pixelOf(pictures.at(-1), ...place))).some(colour);
    await eventually(() => shows(isSiteRed, 401_500, 201_000)).toBe(true);
    await eventually(() => shows(isSiteRed, 401_500, 202_000)).toBe(true);
    await eventually(() => shows(isSiteRed, 402_707, 200_293)).toBe(true);
    expect(await shows(isSiteRed, 401_500, 201_950)).toBe(false);

    const onParksSlantingEdge = [400_750, 200_250];
    expect(await shows(isInk, ...onParksSlantingEdge)).toBe(false);
    await page.locator('.record-row').last().hover();
    await eventually(() => shows(isInk, ...onParksSlantingEdge)).toBe(true);
    expect(await accessibilityFaults(page)).toEqual([]);
    await button(page, 'Export').click();
    await eventually(() => shows(isInk, ...onParksSlantingEdge)).toBe(false);

    const { features } = JSON.parse(await download(page, 'GeoJSON'));
    expect(features.map(({ geometry }) => geometry.type)).toEqual([
      expect.stringMatching(/Polygon$/),
      'Point',
    ]);
    const rows = parse(await download(page, 'Numbered table'), { columns: true, bom: true });
    expect(rows.map((row) => [row.number, row.title, row.direction])).toEqual([
      ['1', 'Cross', 'N'],
      ['2', 'Park', 'SW'],
    ]);
    const figure = await download(page, 'Figure');
    expect(figure.toString('latin1', 1, 4)).toBe('PNG');
  });

  it('is dropped in Irish Transverse Mercator', async () => {
    const spire = recordOf('Spire', parseWkt('POINT(-6.26025 53.34981)'));
    const page = await open((await start([...RECORDS, spire])).url);
    const crs = { type: 'name', properties: { name: 'EPSG:2157' } };
    await drop(page, 'dublin.geojson', { type: 'Point', coordinates: [715_830, 734_400], crs });
    await page.getByText('dublin.geojson: 1 point').waitFor();
    await showResults(page);
    await eventually(() => titles(page)).toEqual(['Spire']);
    expect(await page.locator('.record-row').innerText()).toMatch(/(29|30)\d m from the site/);
  });

  it('says what is wrong with a file, a buffer or a link, and keeps the site that it had', async () => {
    const { url } = await start();
    const page = await open(url, { expected: /status of 400/ });
    const says = (text) => eventually(() => page.locator('main').innerText()).toContain(text);
    await drop(page, 'route.geojson', ROUTE);
    await says('route.geojson: 1 line');
    await drop(page, '<b>site.kml', '<kml/>');
    await says('“<b>site.kml” cannot be used: it is not GeoJSON.');
    await says('1 line');
    expect(await accessibilityFaults(page)).toEqual([]);
    await bufferBox(page).fill('a mile');
    await showResults(page);
    await says('“a mile” is not a buffer.');
    await bufferBox(page).fill('100');

    for (const [wkt, message] of [
      [
        'POLYGON((1000 1000,3000 3000,3000 1000,1000 3000,1000 1000))',
        'crosses itself at 2000.0, 2000.0. Draw it again',
      ],
      ['POLYGON((1000 1000,3000 3000))', 'it has a ring with fewer than three corners. Mend the file'],
      ['POINT(53.5 -2.2)', 'look swapped. Save the file again with longitude first.'],
    ]) {
      await drop(page, 'bad.geojson', parseWkt(wkt));
      await says('bad.geojson');
      await showResults(page);
      await says(message);
    }

    for (const cut of [`buffer=100&area=${ROUTE_CODE.slice(0, -2)}`, 'buffer=100']) {
      await page.goto(`${url}/?text=mill&${cut}`);
      await says('site is missing or damaged, so nothing has been searched');
    }
  });
});

describeWith(['chromium', 'reference'], 'a study area among real parks', () => {
  const open = useBrowser();

  it('finds what the API finds, and says that a link cannot carry so large a site', async () => {
    const { features } = JSON.parse(readFileSync(reference('data/records/he_parks_gardens.json')));
    const gateway = await start(
      features.map(({ properties, geometry }) => recordOf(properties.Name, geometry)),
    );
    const site = features.find(({ properties }) => properties.Name === 'LEVER PARK');
    const { records } = await gateway.search(
      { where: { area: { geometry: site, bufferMetres: 10_000 } } },
      'records(orderBy: DISTANCE) { nodes { title } }',
    );
    const nearestFirst = records.nodes.map(({ title }) => title);
    expect(nearestFirst.slice(0, 3)).toEqual(['LEVER PARK', 'RIVINGTON GARDENS', 'ASTLEY HALL']);

    const page = await open(gateway.url);
    await drop(page, 'lever.geojson', site);
    await page.getByText('A link will not carry this site.').waitFor();
    await bufferBox(page).fill('10,000');
    await showResults(page);
    await eventually(() => titles(page)).toEqual(nearestFirst);
    await page.reload();
    await eventually(() => titles(page)).toEqual(nearestFirst);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.getByRole('link', { name: 'RIVINGTON GARDENS' }).click();
    await page.getByRole('img', { name: 'The outline of RIVINGTON GARDENS' }).waitFor();

    const colleague = await open(page.url().replace(/&record=.*/, ''));
    await colleague.getByText('This link does not carry its site').waitFor();
    expect(await titles(colleague)).toEqual([]);
  });
});
