import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { request } from 'undici';
import { describe, expect, it } from 'vitest';
import { formatGridRef } from '../../core/geo/grid-ref.ts';
import { gridRefAt } from '../../web/map/grid.ts';
import { gatewayOver, scripted } from '../support/scripted.ts';

const start = (config) => gatewayOver({ one: scripted([]) }, config);

async function get(url, encoding = 'identity') {
  const { statusCode, headers, body } = await request(url, { headers: { 'accept-encoding': encoding } });
  return { statusCode, headers, bytes: Buffer.from(await body.arrayBuffer()) };
}

async function scriptsOf(url) {
  const page = await (await fetch(url)).text();
  return [...page.matchAll(/<script[^>]* src="(.*?)"/g)].map(([, path]) => `${url}/${path}`);
}

describe('serving the portal', () => {
  it('allows the page nothing inline and nothing from outside but the operator’s base map', async () => {
    const policyWith = async (config) =>
      (await get((await start(config)).url)).headers['content-security-policy'];
    const policy = (images) =>
      `default-src 'none'; script-src 'self'; style-src 'self'; img-src ${images}; connect-src 'self'; ` +
      "frame-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";
    expect(await policyWith({})).toBe(policy("'self'"));
    const baseMap = { xyz: 'https://maps.example:8443/{z}/{x}/{y}.png?key=k', attribution: 'Maps' };
    expect(await policyWith({ baseMap })).toBe(policy("'self' https://maps.example:8443"));
  });

  it.each([
    { xyz: 'https://maps.example/tiles.png', attribution: 'Maps' },
    { xyz: 'https://{a-c}.maps.example/{z}/{x}/{y}.png', attribution: 'Maps' },
    { wms: 'https://maps.example/wms', layers: 'roads' },
  ])('refuses the base map %j', async (baseMap) => {
    await expect(start({ baseMap })).rejects.toThrow(/baseMap/);
  });

  it('needs under 300 KB of compressed JavaScript, all of it in one file', async () => {
    const scripts = await scriptsOf((await start()).url);
    expect(scripts).toHaveLength(1);
    expect((await get(scripts[0], 'gzip')).bytes.length).toBeLessThan(300_000);
    expect(String((await get(scripts[0])).bytes)).not.toMatch(/\bimport\s*\(/);
  });

  it.each([
    ['gzip, deflate, br', 'br'],
    ['br;q=0, gzip;q=0.5', 'gzip'],
    ['identity', undefined],
  ])('answers "%s" with a file that may be kept for a year', async (accepted, encoding) => {
    const [script] = await scriptsOf((await start()).url);
    const { headers } = await get(script, accepted);
    expect([headers['content-encoding'], headers['cache-control'], headers.vary]).toEqual([
      encoding,
      'public, max-age=31536000, immutable',
      'accept-encoding',
    ]);
  });

  it('serves nothing else from its folder', async () => {
    const { url } = await start();
    for (const name of ['portal-OLD.js', '..%2Findex.html', '..%2F..%2Fsrc%2Findex.js']) {
      expect((await get(`${url}/assets/${name}`)).statusCode).toBe(404);
    }
  });
});

describe('the portal’s source', () => {
  it('has types that are up to date with its operations and the schema', () => {
    expect(() => execFileSync(process.execPath, ['scripts/generate-operations.js', '--check'])).not.toThrow();
  });

  it('names grid squares as the gateway does', () => {
    const position = fc.tuple(fc.integer({ min: 0, max: 699_999 }), fc.integer({ min: 0, max: 1_299_999 }));
    fc.assert(
      fc.property(
        position,
        (point) => void expect(gridRefAt(point)).toBe(formatGridRef(point, 'BRITISH_GRID', 10)),
      ),
    );
    expect([gridRefAt([-1, 0]), gridRefAt([700_000, 0])]).toEqual([undefined, undefined]);
  });
});
