import { parse } from 'csv-parse/sync';
import sharp from 'sharp';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { makeRecord } from '../../../core/record.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import { FigurePrinter } from '../../../src/figure/figure-printer.ts';
import { barrows, gatewayOver, scripted } from '../../support/scripted.ts';
import { around, MIXED } from '../export/study-area.ts';

/** What a figure is asked to show, without the time that printing it takes. */
async function jobOf(url) {
  const print = vi
    .spyOn(FigurePrinter.prototype, 'print')
    .mockResolvedValue({ png: Buffer.of(), shortfalls: [] });
  onTestFinished(() => print.mockRestore());
  await fetch(url);
  return print.mock.calls[0][0];
}

describe('a figure', () => {
  it(
    'is an A4 sheet at 300 dpi, with the site where its scale puts it',
    { tags: ['slow'], timeout: 60_000 },
    async () => {
      const { search } = await gatewayOver({ her: scripted(MIXED) });
      const response = await fetch((await search(around(), 'map { figureUrl }')).map.figureUrl);
      const picture = sharp(Buffer.from(await response.arrayBuffer()));
      expect(await picture.metadata()).toMatchObject({
        format: 'png',
        width: 2480,
        height: 3508,
        density: 300,
      });

      const data = await picture.extract({ left: 0, top: 0, width: 2480, height: 2600 }).raw().toBuffer();
      const red = [];
      for (let at = 0; at < data.length; at += 3)
        if (data[at] === 0xc8 && data[at + 1] === 0x10 && data[at + 2] === 0x2e) red.push((at / 3) % 2480);
      // At 1:12,500 the site's 200 m are 16 mm, and its line adds 0.6.
      expect(((Math.max(...red) - Math.min(...red)) * 25.4) / 300).toBeCloseTo(16.5, 0);
    },
  );

  it.each(['numbered: true', 'numbered: true, collapse: true, orderBy: TITLE'])(
    'numbers each record as the table does, with %s',
    async (args) => {
      const { search } = await gatewayOver({ a: scripted(barrows(5).reverse()), b: scripted(barrows(7)) });
      const found = await search(around(), `exportUrl(format: CSV, ${args}) map { figureUrl(${args}) }`);
      const rows = parse(await (await fetch(found.exportUrl)).text(), { columns: true, bom: true });
      const { records } = await jobOf(found.map.figureUrl);
      expect(rows.length).toBeGreaterThan(4);
      expect(
        records
          .sort((x, y) => x.number - y.number)
          .map(({ number, provider, location }) => `${number} ${'ab'[provider]} ${location.easting}`),
      ).toEqual(rows.map(({ number, provider, easting }) => `${number} ${provider} ${easting}`));
    },
  );

  it('says what narrowed the search, who failed, who found nothing and whom to credit', async () => {
    const down = scripted([], { script: () => Promise.reject(new ProviderError('It is down.')) });
    const her = scripted(barrows(2).map((record) => makeRecord({ ...record, rights: '© A council' })));
    const { search } = await gatewayOver({ her, down, empty: scripted(MIXED) });
    const { map } = await search({ text: 'barrow', ...around() }, 'map { figureUrl }');
    expect(await jobOf(map.figureUrl)).toMatchObject({
      title: 'Heritage records within 1 km of the site',
      subtitle: '2 records, numbered by distance. Limited by text “barrow”.',
      notices: [expect.stringContaining('It is down.')],
      providers: [{ credits: ['© A council'] }, { foundNothing: false }, { foundNothing: true }],
    });
  });

  it('refuses an address that it did not give', async () => {
    const { url } = await gatewayOver({ her: scripted(MIXED) });
    const response = await fetch(`${url}/figure/unknown/lychgate.png`);
    expect(await response.text()).toContain('There is no such figure');
  });
});
