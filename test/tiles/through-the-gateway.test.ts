import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startDemo } from '../support/gateway.ts';
import { describeWith, reference } from '../support/needs.ts';
import { imageOf, wmsClient, wrongPixels } from './maps.ts';

describeWith(['reference'], 'a search for barrows among the scheduled monuments', () => {
  let demo, map, barrows;
  beforeAll(async () => {
    const file = reference('data/records/ScheduledMonuments.csv');
    barrows = parse(readFileSync(file), { columns: true }).filter(({ Name }) => /\bbarrow\b/i.test(Name));
    demo = await startDemo([file], { protocol: 'heritage-gateway' });
    ({ map } = await demo.search({ text: 'barrow' }, 'map { wmsUrl points tileUrl }'));
  });
  afterAll(() => demo.stop());

  it('has a dot on each one’s pixel, and no ink anywhere else', async () => {
    expect([barrows.length, map.points]).toEqual([4542, 4542]);
    const image = await wmsClient(map.wmsUrl).image({ BBOX: '0,0,700000,700000', WIDTH: 1400, HEIGHT: 1400 });
    const pixels = barrows.map(({ Easting, Northing }) =>
      [Easting / 500, (700_000 - Northing) / 500].map(Math.floor),
    );
    expect(wrongPixels(image, pixels)).toBe(0);
  });

  it('names the barrow that is clicked, and draws it alone', async () => {
    for (const { ListEntry, Easting, Northing } of [barrows[0], barrows[2500], barrows.at(-1)]) {
      const BBOX = [Easting - 100.5, Northing - 155.5, +Easting + 155.5, +Northing + 100.5].join();
      const wms = wmsClient(map.wmsUrl);
      expect(await wms.uids({ BBOX, I: 100, J: 100 })).toEqual([ListEntry]);
      const alone = await wms.image({
        BBOX,
        LAYERS: 'record',
        provider: 'scheduledmonuments',
        uid: ListEntry,
      });
      expect(alone.centre).toEqual([100, 100]);
    }
  });

  it('has tiles at the address that the API gives', async () => {
    expect((await imageOf(await fetch(map.tileUrl.replace('{z}/{x}/{y}', '0/2/5')))).ink).toBeDefined();
  });
});
