import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { writeGeoPackage } from '../../../src/export/write-geopackage.ts';
import { barrows, gatewayOver, scripted } from '../../support/scripted.ts';
import { filesOpenIn } from '../../support/open-files.ts';
import { exportUrlOf } from './export-url.ts';

describe.runIf(existsSync('/proc/self/fd'))('a GeoPackage gives its room back', () => {
  let folder;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'lychgate-room-'));
    vi.stubEnv('TMPDIR', folder);
  });
  afterEach(() => {
    vi.unstubAllEnvs();
    rmSync(folder, { recursive: true });
  });
  const held = () => [...readdirSync(folder), ...filesOpenIn(folder)];

  /** A table that calls `midway` between its two pages. */
  function tableWith(midway, type = 'TEXT') {
    async function* pages() {
      yield [{}];
      midway();
      yield [{}];
    }
    return { columns: [{ name: 'easting', type, cell: () => 'x' }], pages: pages() };
  }

  it('when its table cannot be made', async () => {
    await expect(
      writeGeoPackage(
        tableWith(() => {}, '('),
        new AbortController().signal,
      ),
    ).rejects.toThrow('syntax');
    expect(held()).toEqual([]);
  });

  it('when its records cannot be read', async () => {
    const table = tableWith(() => {
      throw new Error('Evicted.');
    });
    await expect(writeGeoPackage(table, new AbortController().signal)).rejects.toThrow('Evicted.');
    expect(held()).toEqual([]);
  });

  it('when its client leaves while it is built', async () => {
    const client = new AbortController();
    await expect(
      writeGeoPackage(
        tableWith(() => client.abort()),
        client.signal,
      ),
    ).rejects.toThrow('aborted');
    expect(held()).toEqual([]);
  });

  it('when its client leaves while it is sent', async () => {
    const wordy = barrows(400, (index) => ({ title: `Barrow ${index} ${'.'.repeat(50_000)}` }));
    const gateway = await gatewayOver({ a: scripted(wordy) });
    const reply = await fetch(await exportUrlOf(gateway, 'GEOPACKAGE'));
    expect([reply.status, held().length]).toEqual([200, 1]);
    await reply.body.cancel();
    await expect.poll(held, { timeout: 20_000 }).toEqual([]);
  });
});
