import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { accessibilityFaults, DESKTOP, eventually, PHONE, useBrowser } from '../support/browser.ts';
import { startDemo } from '../support/gateway.ts';
import { describeWith } from '../support/needs.ts';
import {
  bigMap,
  button,
  facts,
  heading,
  link,
  mapped,
  pixelOf,
  query,
  titles,
  watchPictures,
} from './page.ts';

describeWith(['chromium'], 'the portal over the sample', () => {
  const open = useBrowser();
  let gateway;
  beforeAll(async () => void (gateway = await startDemo()));
  afterAll(() => gateway.stop());

  /** The page has the address, and the count that the API gives for the same search. */
  async function expectSearch(page, address, input, providers) {
    const { total } = await gateway.search(input, 'total', { providers });
    expect(total).toBeGreaterThan(0);
    await eventually(() => query(page)).toEqual(address);
    await eventually(() => heading(page)).toBe(total === 1 ? '1 record' : `${total} records`);
  }

  async function openForm(options) {
    const page = await open(gateway.url, options);
    await button(page, 'Advanced search').click();
    return page;
  }

  it('welcomes with examples that find something, and says that the sample is model-written', async () => {
    const page = await open(gateway.url);
    await page.getByText('A model-written sample for demonstration').waitFor();
    for (let example = 0; example < 4; example++) {
      await page.locator('.examples a').nth(example).click();
      await eventually(() => heading(page)).toMatch(/^\d+ records$/);
      await page.goBack();
    }
  });

  it.for([
    ['a desktop', DESKTOP],
    ['a phone', PHONE],
  ])('passes axe-core and fits the width on every view of %s', { timeout: 180_000 }, async ([, device]) => {
    const page = await open(gateway.url, device);
    const check = async (view, ready) => {
      await ready.first().waitFor();
      await eventually(() => page.locator('.placeholder:visible').count()).toBe(0);
      const width = await page.evaluate('document.documentElement.scrollWidth');
      expect([view, width, await accessibilityFaults(page)]).toEqual([view, device.viewport.width, []]);
    };
    await check('welcome', page.locator('.providers'));
    await button(page, 'Advanced search').click();
    await button(page, 'Browse the thesaurus').click();
    await check('form', button(page, 'Kinds of Fortification'));
    await page.getByRole('combobox', { name: 'Place' }).fill('w');
    await check('suggestions', page.getByRole('listbox'));

    await page.goto(`${gateway.url}/?text=castle&period=Medieval`);
    await mapped(page);
    if (device === PHONE) await page.getByRole('button', { name: 'Legend' }).click();
    await bigMap(page).click();
    await check('overview', page.getByText(/records? here/));
    await page.getByRole('link', { name: /from English monuments/ }).click();
    await button(page, 'Export').click();
    await check('provider', page.getByLabel('WMS address', { exact: true }));
    await page.keyboard.press('Escape');
    await link(page, 'Show the provider’s own view').click();
    await check('styled', page.frameLocator('iframe').locator('li'));
    await link(page, 'All records').click();
    await button(page, 'Type').click();
    await check('merged', page.getByRole('group', { name: 'Type' }));
    await page.keyboard.press('Escape');
    await page.locator('.record-row a').first().click();
    await check('record', page.locator('.locator'));

    await page.goto(`${gateway.url}/?text=zzzz`);
    await check('nothing found', page.getByText('No records found'));
    await page.goto(`${gateway.url}/?near=XX1`);
    await check('mistake', page.getByRole('alert'));
  });

  describe('the form', () => {
    it('matches any word or a phrase, and refuses an empty search', async () => {
      const page = await open(gateway.url);
      await button(page, 'Search').click();
      expect(await page.getByRole('alert').innerText()).toMatch(/^Type something to search for/);
      await page.getByRole('searchbox').fill('stone circle');
      for (const [label, match] of [
        ['Any word', 'any'],
        ['Exact phrase', 'exact'],
      ]) {
        await page.getByLabel(label).check();
        await button(page, 'Search').click();
        await expectSearch(page, `?text=stone+circle&match=${match}`, {
          text: 'stone circle',
          match: match.toUpperCase(),
        });
      }
    });

    it('takes a place and a term by keyboard, a term from the tree, and a grade', async () => {
      const page = await openForm();
      for (const [name, typed, first] of [
        ['Place', 'gwyn', /^Gwynedd/],
        ['Type of site', 'abbe', /^Abbey/],
      ]) {
        await page.getByRole('combobox', { name }).fill(typed);
        await page.getByRole('option', { name: first }).first().waitFor();
        await page.keyboard.press('ArrowDown');
        await page.keyboard.press('Enter');
      }
      await button(page, 'Browse the thesaurus').click();
      await button(page, 'Kinds of Fortification').click();
      await page.getByLabel('Castle', { exact: true }).check();
      await page.getByLabel('Grade').selectOption('Grade I');
      await button(page, 'Show results').click();
      const what = { terms: ['Abbey', 'Castle'], grade: 'I' };
      await expectSearch(page, '?county=Gwynedd&grade=I&term=Abbey&term=Castle', {
        where: { county: 'Gwynedd' },
        what,
      });
      await button(page, 'Remove Gwynedd').click();
      await expectSearch(page, '?grade=I&term=Abbey&term=Castle', { what });
    });

    it('fills in a period’s years, and lets them be changed', async () => {
      const page = await openForm();
      const years = () =>
        Promise.all(
          ['From year', 'From: BC or AD', 'To year', 'To: BC or AD'].map((name) =>
            page.getByLabel(name).inputValue(),
          ),
        );
      await page.getByLabel('Period').selectOption('Iron Age');
      await eventually(years).toEqual(['800', '-', '43', '']);
      await page.getByLabel('To: BC or AD').selectOption('BC');
      await page.getByLabel('To year').fill('100');
      await button(page, 'Show results').click();
      await expectSearch(page, '?from=-800&to=-100', { when: { from: -800, to: -100 } });
      await button(page, 'Remove 800 BC to 100 BC').waitFor();
    });

    it('takes a point and a box from the map, and names the square under the pointer', async () => {
      let pictures;
      const page = await open(`${gateway.url}/?period=Medieval`, {
        before: (blank) => (pictures = watchPictures(blank)),
      });
      await eventually(() => mapped(page)).toMatch(/map$/);
      await eventually(() => pictures.at(-1)?.REVISION).toMatch(/all/);
      await button(page, 'Advanced search').click();
      await button(page, 'Draw a box').click();
      await bigMap(page).click({ position: pixelOf(pictures.at(-1), 250_000, 150_000) });
      await page.getByText('Now choose the opposite corner.').waitFor();
      await eventually(() => page.locator('.map-foot .grid-ref').innerText()).toMatch(
        /^SS [45]\d{3} [45]\d{3}$/,
      );
      await bigMap(page).click({ position: pixelOf(pictures.at(-1), 350_000, 390_000) });
      await page.getByRole('button', { name: /^Remove A box/ }).waitFor();
      await button(page, 'Show results').click();
      const [minX, minY, maxX, maxY] = new URL(page.url()).searchParams.get('box').split(',').map(Number);
      expect([minX, minY, maxX, maxY].map((metres) => Math.round(metres / 10_000))).toEqual([25, 15, 35, 39]);
      const when = { period: 'Medieval' };
      await expectSearch(page, expect.stringContaining('box='), {
        where: { box: { minX, minY, maxX, maxY } },
        when,
      });

      // Enter picks the middle of the map, which is now the middle of the box.
      await button(page, 'Advanced search').click();
      await button(page, 'Pick on the map').click();
      await page.getByText('Choose the point to search around.').waitFor();
      await bigMap(page).press('Enter');
      await eventually(() => page.getByLabel('Near a grid reference').inputValue()).toMatch(
        /^S[NO] \d{4} [67]\d{3}$/,
      );
      await page.getByLabel('Near a grid reference').fill('SH 477 626');
      await page.getByLabel('Within').selectOption('25 km');
      await button(page, 'Show results').click();
      const near = { point: { gridRef: 'SH 477 626' }, metres: 25_000 };
      await expectSearch(page, '?near=SH+477+626&range=25000&period=Medieval', { where: { near }, when });
    });

    it('chooses providers by group, and one of them for a reference number', async () => {
      const page = await openForm();
      await page.getByRole('checkbox', { name: 'National archaeology' }).check();
      await page.getByLabel('Reference number').fill('EM001');
      await button(page, 'Show results').click();
      expect(await page.getByRole('alert').innerText()).toMatch(
        /^A reference number belongs to one provider/,
      );
      await page.getByRole('checkbox', { name: 'Coast and sea' }).uncheck();
      await button(page, 'Show results').click();
      await expectSearch(page, '?ref=EM001&in=english-monuments', { uid: 'EM001' }, ['english-monuments']);
      await eventually(() => titles(page)).toEqual(['Stonehenge']);
    });
  });

  it('switches the map’s layers and styles', async () => {
    let pictures;
    const page = await open(`${gateway.url}/?text=castle`, {
      before: (blank) => (pictures = watchPictures(blank)),
    });
    const { total, results } = await gateway.search({ text: 'castle' }, 'total results { total }');
    await eventually(() => mapped(page)).toBe(`${total} on the map`);
    await page.getByRole('checkbox', { name: 'English monuments' }).uncheck();
    await eventually(() => mapped(page)).toBe(`${total - results[0].total} on the map`);
    await page.getByLabel('Heat').check();
    await eventually(() => pictures.at(-1)).toMatchObject({
      STYLES: 'heatmap',
      pathname: expect.stringContaining('.'),
    });

    const scale = () => page.locator('.ol-scale-line').innerText();
    const fitted = await scale();
    await button(page, 'Zoom in').click();
    await eventually(scale).not.toBe(fitted);
    await button(page, 'Fit to results').click();
    await eventually(scale).toBe(fitted);
  });

  it('opens a record from its address alone', async () => {
    const page = await open(`${gateway.url}/?record=english-monuments:EM001`);
    await eventually(() => page.title()).toBe('Stonehenge – Lychgate');
    expect(await facts(page)).toEqual({
      Type: 'Stone Circle, Henge',
      Period: 'Neolithic, Bronze Age',
      'Date range': '4000 BC to 700 BC',
      'Grid reference': 'SU 122 422',
      Position: '51.179°\u00a0N, 1.826°\u00a0W',
      'Accurate to': '100 m',
    });
    await page.goto(`${gateway.url}/?record=english-monuments:nothing`);
    await eventually(() => heading(page)).toBe('No such record');
  });

  it('copies a WMS address that works', async () => {
    const page = await open(`${gateway.url}/?text=abbey`, {
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    await button(page, 'Export').click();
    await button(page, 'Copy the WMS address for QGIS').click();
    await page.getByText('Copied.').waitFor();
    const copied = await page.evaluate('navigator.clipboard.readText()');
    const capabilities = await fetch(`${copied}?SERVICE=WMS&REQUEST=GetCapabilities`);
    expect(await capabilities.text()).toContain('<Name>results_english-monuments</Name>');
  });

  describe('the explorer', { timeout: 180_000 }, () => {
    const roomy = { viewport: { width: 1400, height: 1000 } };
    const text = async (page, part) =>
      (await page.locator(`${part} .view-lines`).first().innerText()).replace(/\s+/g, ' ');
    const run = async (page) => {
      await eventually(() => text(page, '.graphiql-query-editor')).toMatch(/search/);
      await page.locator('.graphiql-execute-button').click();
    };

    it('opens on the portal’s query and variables, and runs them', async () => {
      const page = await open(`${gateway.url}/?text=abbey&period=Medieval`, roomy);
      const { total } = await gateway.search({ text: 'abbey', when: { period: 'Medieval' } });
      await button(page, 'Export').click();
      const [explorer] = await Promise.all([
        page.waitForEvent('popup'),
        link(page, 'Open this query in the explorer').click(),
      ]);
      await run(explorer);
      await eventually(() => text(explorer, '.result-window')).toContain(`"search": { "total": ${total},`);
    });

    it('opens on its examples, and runs a subscription', async () => {
      const page = await open(`${gateway.url}/graphql`, roomy);
      await eventually(() => text(page, '.graphiql-query-editor')).toContain(
        'query Search { search(query: { text: "roman fort" })',
      );
      const { id } = await gateway.search({ text: 'broch' }, 'id', { until: 'STARTED' });
      const subscription = `subscription { searchProgress(id: "${id}", until: FETCHED) { stage } }`;
      await page.goto(`${gateway.url}/graphql?${new URLSearchParams({ query: subscription })}`);
      await run(page);
      await eventually(() => text(page, '.result-window')).toContain(
        '"searchProgress": { "stage": "FETCHED" }',
      );
    });
  });
});
