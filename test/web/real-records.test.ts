import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expect, it, onTestFinished } from 'vitest';
import { loadVocabulary } from '../../core/vocabulary/vocabulary.ts';
import { openDataset } from '../../toolkit/open-dataset.ts';
import { serverFor } from '../../toolkit/serve/servers.ts';
import { accessibilityFaults, eventually, useBrowser } from '../support/browser.ts';
import { startGateway } from '../support/gateway.ts';
import { describeWith, reference } from '../support/needs.ts';
import { gate } from '../support/scripted.ts';
import {
  bigMap,
  button,
  facts,
  forward,
  heading,
  link,
  mapped,
  pixelOf,
  query,
  serve,
  titles,
  watchPictures,
} from './page.ts';

async function publish(file) {
  const dataset = await openDataset(reference('data/records', file), {
    vocabulary: await loadVocabulary([]),
  });
  const publication = await (await serverFor('heritage-gateway'))(dataset, { host: '127.0.0.1', port: 0 });
  onTestFinished(async () => {
    await publication.close();
    dataset.close();
  });
  return { ...publication.settings, carries: [...dataset.about.carries], proxy: false, timeoutMs: 120_000 };
}

describeWith(['chromium', 'reference'], 'the portal over real records', () => {
  const open = useBrowser();

  it('searches, shows a slow provider arrive, filters, identifies a point, opens it and downloads', async () => {
    const england = await publish('ScheduledMonuments.csv');
    const wales = await publish('scheduled_monuments_wales_centroids_cleaned.csv');
    const slow = gate();
    const delay = await serve((incoming, outgoing) =>
      slow.opened.then(() => forward(incoming, outgoing, wales.url)),
    );
    const gateway = await startGateway({
      providers: [
        { ...england, id: 'england', title: 'England' },
        { ...wales, id: 'wales', title: 'Wales', url: delay },
      ],
    });
    onTestFinished(() => gateway.stop());
    let pictures;
    const page = await open(gateway.url, { before: (blank) => (pictures = watchPictures(blank)) });

    await page.getByRole('searchbox').fill('roman fort');
    await page.keyboard.press('Enter');
    await eventually(() => heading(page)).toBe('114 records so far');
    await eventually(() => mapped(page)).toBe('114 on the map so far');
    await eventually(() => pictures.length).toBeGreaterThan(0);
    expect(query(page)).toBe('?text=roman+fort');
    expect(await page.locator('.answer .tally').allInnerTexts()).toEqual([
      expect.stringMatching(/^114 records/),
      'Searching…',
    ]);
    expect(await accessibilityFaults(page)).toEqual([]);

    const early = pictures.at(-1);
    slow.open();
    const fields =
      'total records(first: 500, orderBy: TITLE, filter: {field: PROVIDER, values: ["wales"]}) { nodes { uid title location { easting northing gridRef } } }';
    const { total, records } = await gateway.search({ text: 'roman fort' }, fields);
    const welsh = records.nodes;
    expect(total).toBe(114 + welsh.length);
    await eventually(() => heading(page)).toBe(`${total} records`);
    await eventually(() => mapped(page)).toBe(`${total} on the map`);
    await eventually(() => pictures.at(-1).REVISION).not.toBe(early.REVISION);

    await link(page, 'All records').click();
    await button(page, 'Provider').click();
    await page.getByRole('checkbox', { name: `Wales ${welsh.length}` }).check();
    await page.keyboard.press('Escape');
    await page.getByLabel('Sort').selectOption('Title, A to Z');
    await eventually(() => titles(page)).toEqual(welsh.slice(0, 20).map(({ title }) => title));
    await eventually(() => mapped(page)).toBe(`${welsh.length} on the map`);
    await eventually(() => pictures.at(-1).pathname).not.toBe(early.pathname);
    expect(query(page)).toBe('?text=roman+fort&list=all&only.provider=wales&sort=title');

    const [{ uid, title, location }] = welsh;
    await eventually(async () => {
      await bigMap(page).click({ position: pixelOf(pictures.at(-1), location.easting, location.northing) });
      await page.getByText(/records? here/).waitFor();
      return page.locator('.findings a').allInnerTexts();
    }).toContain(title);
    await page.locator('.findings').getByRole('link', { name: title, exact: true }).first().click();
    await eventually(() => heading(page)).toBe(title);
    expect(query(page)).toContain(`record=wales:${uid}`);
    expect(await facts(page)).toMatchObject({ 'Grid reference': location.gridRef });
    expect(await accessibilityFaults(page)).toEqual([]);

    await page.goBack();
    await button(page, 'Export').click();
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'CSV' }).click(),
    ]);
    const rows = parse(readFileSync(await download.path()), { columns: true, bom: true });
    expect(rows.map((row) => row.uid).sort()).toEqual(welsh.map((record) => record.uid).sort());
  }, 240_000);
});
