import { expect, it } from 'vitest';
import { accessibilityFaults, eventually, useBrowser } from '../support/browser.ts';
import { copiesOf } from '../support/harvesting.ts';
import { describeWith } from '../support/needs.ts';
import { barrows, gatewayOver, scripted } from '../support/scripted.ts';

describeWith(['chromium'], 'the portal over a harvested copy', () => {
  const open = useBrowser();

  it('gives the day of the copy, and none for a provider that was searched live', async () => {
    const copied = scripted(barrows(3), { settings: { title: 'Monuments', harvest: true } });
    const { dataDir, harvest } = await copiesOf(copied);
    const { copy } = await harvest();
    const { url } = await gatewayOver({ p: copied, live: scripted(barrows(2)) }, { dataDir });

    const page = await open(`${url}/?text=barrow`);
    const day = new Date(copy.harvestedAt).toLocaleDateString('en-GB', {
      dateStyle: 'long',
      timeZone: 'UTC',
    });
    await eventually(() => page.getByText('as copied on').allInnerTexts()).toEqual([
      `Monuments: as copied on ${day}.`,
    ]);
    expect(await accessibilityFaults(page)).toEqual([]);
  });
});
