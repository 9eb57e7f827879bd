import { expect, it } from 'vitest';
import { accessibilityFaults, eventually, useBrowser } from '../support/browser.ts';
import { describeWith } from '../support/needs.ts';
import { barrows, gatewayOver, scripted } from '../support/scripted.ts';
import { heading, link } from './page.ts';

const holding = (title, holds, records) =>
  scripted(records, { capabilities: { holds }, settings: { title } });
const graded = barrows(2, () => ({ grade: 'I' }));
const shown = (page) => page.locator('.search-notices li:visible').allInnerTexts();
const twoRegisters = () =>
  gatewayOver({
    parks: holding('Parks', ['text', 'title', 'location', 'grade'], graded),
    wrecks: holding('Wrecks', ['text', 'title', 'location'], barrows(1)),
  });

describeWith(['chromium'], "the portal's notices", () => {
  const open = useBrowser();

  it('name an approximate and a skipped provider beside the total, in every list', async () => {
    const page = await open(`${(await twoRegisters()).url}/?term=Barrow&grade=I`);
    const notices = [
      expect.stringMatching(/^Parks: It gives no types, so its titles were searched for “Barrow”/),
      expect.stringMatching(/^Wrecks: Not searched. This provider cannot be searched by grade/),
    ];
    await eventually(() => shown(page)).toEqual(notices);
    expect(await heading(page)).toBe('About 2 records');
    expect(await page.locator('.search-notices b').allInnerTexts()).toEqual(['Parks', 'Wrecks']);
    expect(await accessibilityFaults(page)).toEqual([]);
    await link(page, 'All records').click();
    await page.getByLabel('Hide duplicates').waitFor();
    expect(await shown(page)).toEqual(notices);
  });

  it('keep a total of 0 from reading as "no records", unless every provider looked', async () => {
    const { url } = await twoRegisters();
    const page = await open(`${url}/?grade=II`);
    await eventually(() => page.locator('.results-head [role=status]').innerText()).toMatch(
      /^None found, but the search was incomplete\s+1 of 2 providers not searched$/,
    );
    expect(await shown(page)).toEqual([expect.stringContaining('Wrecks: Not searched.')]);
    expect(await page.locator('.advice').innerText()).toBe(
      'Try a wider area, or take away a part of the search.',
    );

    await page.goto(`${url}/?text=abbey`);
    await eventually(() => heading(page)).toBe('No records found');
    expect(await shown(page)).toEqual([]);
  });
});
