import { execFile } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { eventually, useBrowser } from '../support/browser.ts';
import { describeWith } from '../support/needs.ts';
import { at, barrows, gatewayOver, scripted } from '../support/scripted.ts';

it('the Apollo Client script lists each provider and every page of records', async () => {
  const records = barrows(25, (index) => ({ title: `Barrow ${index + 10}`, location: at(412_245, 142_195) }));
  const gateway = await gatewayOver({ county: scripted(records), empty: scripted([]) });
  const { stdout } = await promisify(execFile)(process.execPath, [
    'examples/apollo-client.js',
    'barrow',
    gateway.url,
  ]);
  expect(stdout.trimEnd().split('\n')).toEqual([
    'county: 25',
    'empty: 0',
    ...records.map(({ title }) => `- ${title}, SU 12245 42195`),
  ]);
});

describeWith(['chromium'], 'the Leaflet page', () => {
  const open = useBrowser();

  it('draws a record where it lies, opened straight from the disk', async () => {
    const location = at(412_245, 142_195);
    const gateway = await gatewayOver({ county: scripted(barrows(1, () => ({ location }))) });
    const options = new URLSearchParams({ gateway: gateway.url, text: 'barrow' });
    const page = await open(`${pathToFileURL('examples/leaflet.html')}?${options}`, {
      origins: [gateway.url],
    });
    await page.getByText('Records on the map: 1').waitFor();

    const { x, y, width, height } = await page.locator('#map').boundingBox();
    const offset = await page.evaluate(({ latitude, longitude }) => {
      const pixel = (...degrees) => globalThis.L.CRS.EPSG3857.latLngToPoint(globalThis.L.latLng(degrees), 6);
      return pixel(latitude, longitude).subtract(pixel(54.5, -3));
    }, location);
    const clip = {
      x: Math.round(x + width / 2 + offset.x),
      y: Math.round(y + height / 2 + offset.y),
      width: 1,
      height: 1,
    };
    const colour = async () =>
      (
        await sharp(await page.screenshot({ clip }))
          .removeAlpha()
          .raw()
          .toBuffer()
      ).toString('hex');
    const { providers } = await gateway.data('{ providers { colour } }');
    await eventually(async () => `#${await colour()}`).toBe(providers[0].colour);
  });
});
