import { execFileSync } from 'node:child_process';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

export const DESKTOP = { viewport: { width: 1280, height: 800 } };
export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true };

const PATIENCE_MS = 30_000;

/** `expect`, for something that the page will get to. */
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS });

/**
 * Starts Chromium for a suite, and gives a way to open a page in it. The test then fails if the page logs an
 * error that `expected` does not match, or asks for anything of an origin that is not in `origins`.
 */
export function useBrowser() {
  let browser;
  beforeAll(async () => {
    const executablePath = execFileSync('sh', ['-c', 'command -v chromium'], { encoding: 'utf8' }).trim();
    browser = await chromium.launch({ executablePath });
  });
  afterAll(() => browser?.close());

  return async (url, { origins = [], expected = /$^/, before, ...device } = {}) => {
    const context = await browser.newContext({ ...DESKTOP, reducedMotion: 'reduce', ...device });
    context.setDefaultTimeout(PATIENCE_MS);
    const faults = [];
    const allowed = [url, ...origins].map((each) => new URL(each).origin);
    context.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
    context.on('weberror', (error) => faults.push(String(error.error())));
    await context.route(
      ({ origin, protocol }) => protocol.startsWith('http') && !allowed.includes(origin),
      (route) => (faults.push(`Outside request: ${route.request().url()}`), route.abort()),
    );
    onTestFinished(async () => {
      const seen = faults.filter((fault) => !expected.test(fault));
      await context.close();
      expect(seen).toEqual([]);
    });
    const page = await context.newPage();
    await before?.(page);
    await page.goto(url);
    return page;
  };
}

/** Every axe-core finding on the page as it stands, of any impact, at WCAG 2.2 AA. */
export async function accessibilityFaults(page) {
  await page.evaluate(axe.source);
  const runOnly = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa', 'best-practice'];
  // A frame holds a provider's own HTML, and can run no script.
  const { violations } = await page.evaluate((options) => globalThis.axe.run(options), {
    runOnly,
    iframes: false,
  });
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
