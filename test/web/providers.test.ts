import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { makeRecord } from '../../core/record.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import { stopClocks } from '../support/clock.ts';
import { accessibilityFaults, eventually, useBrowser } from '../support/browser.ts';
import { describeWith } from '../support/needs.ts';
import { at, barrows, gate, gatewayOver, never, scripted } from '../support/scripted.ts';
import { bigMap, button, forward, heading, link, mapped, query, serve, titles } from './page.ts';

const numbered = (from, to) => Array.from({ length: to - from }, (_, index) => `Barrow ${from + index}`);
const isFollowing = (request) => request.headers().accept === 'text/event-stream';

describeWith(['chromium'], 'the portal over providers of every habit', () => {
  const open = useBrowser();

  it('explains a truncated, approximate, failed, silent and skipped provider', async () => {
    const broken = scripted(barrows(2), {
      script: () => Promise.reject(new ProviderError('It is closed for repairs.')),
    });
    const gateway = await gatewayOver(
      {
        large: scripted(barrows(50), { settings: { fetchLimit: 30 } }),
        vague: scripted(barrows(4), {
          capabilities: { offer: (send) => ({ send, fit: 'approximate' }), carries: [] },
        }),
        broken,
        silent: scripted([], { script: never, settings: { timeoutMs: 200 } }),
        closed: scripted([], { settings: { registeredOnly: true } }),
      },
      { auth: { secret: 's'.repeat(32) } },
    );
    const { results } = await gateway.search({ text: 'barrow' }, 'results { message }');
    const [large, vague, failed, silent, skipped] = results.map(({ message }) => message);
    const page = await open(`${gateway.url}/?text=barrow`);

    await eventually(() => page.locator('.results-head [role=status]').innerText()).toMatch(
      /^About 54 records\s+from 2 of 5 providers · 2 could not answer in full · 1 not searched$/,
    );
    const said = async (selector) =>
      (await page.locator(selector).allTextContents()).map((text) => text.trim());
    expect(await said('.tally')).toEqual([
      '50 records from large',
      'About 4 records from vague',
      'Unavailable',
      'Too slow to answer',
      'Not searched',
    ]);
    expect(await said('.answer .notice > :first-child, .empty-answers p')).toEqual([
      `Not all shown. ${large}`,
      `Approximate. ${vague}`,
      failed,
      silent,
      skipped,
    ]);
    expect(await accessibilityFaults(page)).toEqual([]);

    await link(page, 'All records').click();
    await page
      .getByText('The answer is incomplete or approximate from large, vague, broken, silent.')
      .waitFor();
    await link(page, 'See why').click();
    broken.script = (_, answer) => answer;
    await page.getByRole('region', { name: 'broken' }).getByRole('button', { name: 'Try again' }).click();
    await eventually(() => heading(page)).toBe('About 56 records');
  });

  it('shows markup in a record, a provider or the site’s title as text', async () => {
    const title = '<script>document.title = "run"</script><img src=x> barrow';
    const record = makeRecord({
      uid: 'a:b&c',
      title,
      summary: title,
      types: [title],
      location: at(400_000, 200_000),
    });
    const provider = scripted([record], {
      settings: { title, rights: title },
      feedbackUrl: () => 'javascript:void 0',
    });
    const gateway = await gatewayOver({ odd: provider }, { title: '</title>"><b>$&' });
    const page = await open(`${gateway.url}/?text=barrow`);
    await eventually(() => titles(page)).toEqual([title]);
    await eventually(() => mapped(page)).toBe('1 on the map');
    await bigMap(page).click();
    await page.locator('.findings').getByRole('link', { name: title }).click();
    await page.getByRole('article').getByRole('heading', { name: title }).waitFor();
    await page.reload();
    await eventually(() => page.title()).toBe(`${title} – </title>"><b>$&`);
    expect(await page.locator('body :is(script, img, b:not(.rights b), a[href^=javascript])').count()).toBe(
      0,
    );
  });

  it('links the same thing at two providers, with rights and feedback', async () => {
    const mill = (uid, title) =>
      makeRecord({
        uid,
        title,
        location: at(400_000, 200_000),
        identifiers: [{ name: 'NHLE', value: '1000001' }],
      });
    const gateway = await gatewayOver({
      county: scripted([mill('1', 'Abbey Mill')], {
        settings: { rights: 'CC BY 4.0' },
        feedbackUrl: (uid) => `https://county.example/${uid}`,
      }),
      national: scripted([mill('2', 'ABBEY MILL')]),
    });
    const page = await open(`${gateway.url}/?text=mill&list=all`);
    await eventually(() => titles(page)).toEqual(['Abbey Mill', 'ABBEY MILL']);
    await page.getByLabel('Hide duplicates').check();
    await page.getByText('county · 1 · also in national').waitFor();
    await link(page, 'Abbey Mill').click();
    await page.getByRole('article').getByText('CC BY 4.0').waitFor();
    expect(await page.getByRole('link', { name: 'Suggest a correction' }).getAttribute('href')).toBe(
      'https://county.example/1',
    );
    await page.locator('.same-as').getByRole('link').click();
    await eventually(() => heading(page)).toBe('ABBEY MILL');
  });

  it('sends a listing date and a person', async () => {
    const listed = (index) => ({
      listed: `1974-1${index % 2}-01`,
      people: [index < 2 ? 'Brunel' : 'Telford'],
    });
    const gateway = await gatewayOver({ list: scripted(barrows(4, listed)) });
    const page = await open(gateway.url);
    await button(page, 'Advanced search').click();
    await page.getByLabel('Year listed').fill('1974');
    await page.getByLabel('Month listed').selectOption('November');
    await page.getByLabel('Person or organisation').fill('brunel');
    await page.keyboard.press('Enter');
    await eventually(() => titles(page)).toEqual(['Barrow 1']);
    expect(query(page)).toBe('?listed=1974-11&who=brunel');
  });

  it('keeps a provider’s stylesheet from the page, and fetches it only when its view is opened', async () => {
    const asked = [];
    const site = await serve(({ url }, response) => {
      asked.push(url);
      response.writeHead(200, { 'content-type': 'text/css' }).end('* { color: rgb(255, 0, 0) !important }');
    });
    const gateway = await gatewayOver({
      styled: scripted(barrows(25), {
        profile: { stylesheetUrl: `${site}/own.css` },
        renderPage: async ({ offset }) => `<p>From ${offset}</p>`,
        renderRecord: async ({ record }) => `<p>All about ${record.title}</p>`,
      }),
    });
    const page = await open(`${gateway.url}/?text=barrow&provider=styled`, { origins: [site] });
    const colour = (locator) => locator.evaluate((element) => globalThis.getComputedStyle(element).color);
    const frame = page.frameLocator('iframe');
    await link(page, 'Show the provider’s own view').waitFor();
    expect(asked).toEqual([]);

    await link(page, 'Show the provider’s own view').click();
    await eventually(() => colour(frame.getByText('From 0'))).toBe('rgb(255, 0, 0)');
    expect(await colour(page.locator('h1'))).not.toBe('rgb(255, 0, 0)');
    await link(page, 'Next').click();
    await frame.getByText('From 20').waitFor();
    await page.goto(`${gateway.url}/?record=styled:b3&styled=1`);
    await frame.getByText('All about Barrow 3').waitFor();
  });

  describe('the address', () => {
    it('holds the list, page and record through reload and Back', async () => {
      const gateway = await gatewayOver({ many: scripted(barrows(70)) }, { limits: { pageSize: 25 } });
      const page = await open(`${gateway.url}/?text=barrow&provider=many&page=3`);
      await eventually(() => titles(page)).toEqual(numbered(40, 60));
      await link(page, 'Next').click();
      await eventually(() => titles(page)).toEqual(numbered(60, 70));
      await link(page, 'Barrow 65').click();
      await page.reload();
      await eventually(() => heading(page)).toBe('Barrow 65');
      await page.goBack();
      await eventually(() => titles(page)).toEqual(numbered(60, 70));
      expect(query(page)).toBe('?text=barrow&provider=many&page=4');
      await page.goto(`${gateway.url}/?text=barrow&list=all&page=5`);
      await page.getByText('This list has no page 5.').waitFor();
    });

    it('outlasts its session', async () => {
      const gateway = await gatewayOver({ many: scripted(barrows(30)) }, { cache: { sessionSeconds: 3600 } });
      const ids = [];
      const before = (blank) =>
        blank.on('request', (request) => ids.push(request.postDataJSON()?.variables.id));
      // A picture may be asked for in the moment that a session ends.
      const page = await open(`${gateway.url}/?text=barrow&provider=many`, {
        before,
        expected: /status of 4|cannot be decoded/,
      });
      await eventually(() => titles(page)).toEqual(numbered(0, 20));
      const id = ids.findLast(Boolean);
      const pass = stopClocks();
      await pass(3601);
      expect(await gateway.data(`{ session(id: "${id}") { id } }`)).toEqual({
        session: null,
      });
      await link(page, 'Next').click();
      await eventually(() => titles(page)).toEqual(numbered(20, 30));
      expect(await page.getByRole('alert').count()).toBe(0);
    });

    it('is refused, and not trimmed, when a part of it makes no sense', async () => {
      const provider = scripted(barrows(1));
      const gateway = await gatewayOver({ provider });
      const page = await open(gateway.url);
      for (const [part, value] of Object.entries({
        from: 'soon',
        box: '1,2',
        grade: 'III',
        near: 'XX1',
        period: 'Jurassic',
        in: 'nobody',
      })) {
        await page.goto(`${gateway.url}/?text=barrow&${part}=${value}`);
        expect(await page.getByRole('alert').innerText()).toContain(value);
      }
      expect(provider.searches).toEqual([]);
    });
  });

  it.for([
    ['refused', (route) => route.abort()],
    ['held back', never],
  ])('polls for counts when events are %s', async ([, spoil]) => {
    const slow = gate();
    const gateway = await gatewayOver({
      quick: scripted(barrows(2)),
      slow: scripted(barrows(3), {
        script: (_, answer) => slow.opened.then(() => answer),
        settings: { timeoutMs: 60_000 },
      }),
    });
    const before = (blank) =>
      blank.route('**/graphql', (route) => (isFollowing(route.request()) ? spoil(route) : route.fallback()));
    const page = await open(`${gateway.url}/?text=barrow`, { before, expected: /ERR_FAILED/ });
    await eventually(() => heading(page)).toBe('2 records so far');
    slow.open();
    await eventually(() => heading(page)).toBe('5 records');
  });

  it('stops searching again when every session is lost', async () => {
    const gateway = await gatewayOver({
      silent: scripted([], { script: never, settings: { timeoutMs: 60_000 } }),
    });
    let searches = 0;
    const lose = (route) => {
      if (!route.request().postData().includes('StartSearch'))
        return route.fulfill({ json: { data: { session: null } } });
      searches++;
      return route.fallback();
    };
    const before = async (blank) => {
      await blank.route('**/graphql', lose);
      await blank.route('**/graphql', (route) =>
        isFollowing(route.request()) ? route.abort() : route.fallback(),
      );
    };
    const page = await open(`${gateway.url}/?text=barrow`, { before, expected: /ERR_FAILED/ });
    await page.getByText('The service has lost this search.').waitFor();
    expect(searches).toBe(4);
  });

  it('says when the gateway cannot be reached, and recovers', async () => {
    const gateway = await gatewayOver({ one: scripted(barrows(1)) });
    const before = (blank) => blank.route('**/graphql', (route) => route.abort());
    const page = await open(`${gateway.url}/?text=barrow`, { before, expected: /ERR_FAILED/ });
    await eventually(() => heading(page)).toBe('The search could not be run');
    await page.unroute('**/graphql');
    await button(page, 'Try again').click();
    await eventually(() => heading(page)).toBe('1 record');
    await button(page, 'Advanced search').click();
    await page.getByRole('checkbox', { name: 'All providers' }).waitFor();
  });

  it('works under a path behind a proxy, whatever the public address', async () => {
    const gateway = await gatewayOver(
      { one: scripted(barrows(1)) },
      { publicUrl: 'https://heritage.example/find' },
    );
    const proxy = await serve((incoming, outgoing) =>
      incoming.url.startsWith('/find/')
        ? forward(incoming, outgoing, gateway.url + incoming.url.slice(5))
        : outgoing.writeHead(404).end(),
    );
    const page = await open(`${proxy}/find/?text=barrow`);
    await eventually(() => mapped(page)).toBe('1 on the map');
    await bigMap(page).click();
    await page.getByText('1 record here').waitFor();
    await button(page, 'Export').click();
    expect(await page.getByLabel('WMS address', { exact: true }).inputValue()).toMatch(
      /^https:\/\/heritage.example\/find\/wms\//,
    );
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'GeoJSON' }).click(),
    ]);
    expect(await download.failure()).toBeNull();
    await link(page, 'Lychgate').click();
    expect(page.url()).toBe(`${proxy}/find/`);
  });

  it.for([
    // 400000, 200000 is in this tile of Ordnance Survey's level 8, whose tiles are 896 m wide.
    ['XYZ', (site) => ({ xyz: `${site}/{z}/{x}/{y}.png?key=k` }), /^\/8\/712\/1312\.png\?key=k$/],
    ['WMS', (site) => ({ wms: `${site}/wms`, layers: 'roads' }), /^\/wms\?.*LAYERS=roads.*CRS=EPSG%3A27700/],
  ])('draws the operator’s %s base map, with its attribution as text', async ([, baseMapAt, tile]) => {
    const png = await sharp({ create: { width: 8, height: 8, channels: 3, background: 'white' } })
      .png()
      .toBuffer();
    const asked = [];
    const site = await serve(({ url }, response) => {
      asked.push(url);
      response.writeHead(200, { 'content-type': 'image/png' }).end(png);
    });
    const baseMap = { ...baseMapAt(site), attribution: '© <b>Maps</b>' };
    const gateway = await gatewayOver({ one: scripted(barrows(1)) }, { baseMap });
    const page = await open(`${gateway.url}/?text=barrow`, { origins: [site] });
    await eventually(() => asked).toContainEqual(expect.stringMatching(tile));
    await page.getByText('© <b>Maps</b>').waitFor();
  });
});
