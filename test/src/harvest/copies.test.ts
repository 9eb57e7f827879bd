import { readdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { z } from 'zod';
import { defineProtocol } from '../../../providers/protocol.ts';
import { commonSettings } from '../../../providers/settings.ts';
import { checkCopy } from '../../../src/cli/check/check-copy.ts';
import { resolveConfig } from '../../../src/config/resolve-config.ts';
import { sweepUnused } from '../../../src/harvest/copy-folder.ts';
import { contentsFor } from '../../../src/harvest/copy.ts';
import { harvestedProviders } from '../../../src/harvest/provider-copies.ts';
import { copiesOf } from '../../support/harvesting.ts';
import { barrows, scripted } from '../../support/scripted.ts';

const auth = { secret: 'a secret of at least thirty-two characters' };
const HOUR = 3_600_000;

describe('the copies of a provider', () => {
  it('has none until a harvest, and then shares one catalogue of its records', async () => {
    const { copies, harvest, records } = await copiesOf(
      scripted(barrows(25), { settings: { pageSize: 10 } }),
    );
    expect(copies.current('p')).toBeUndefined();
    expect(await harvest()).toMatchObject({ kind: 'harvested' });

    const copy = copies.current('p');
    expect(
      records()
        .map(({ uid }) => uid)
        .sort(),
    ).toEqual(
      barrows(25)
        .map(({ uid }) => uid)
        .sort(),
    );
    expect(contentsFor(copy, 0)).toMatchObject({
      count: 25,
      carries: ['text', 'title', 'location'],
      caveats: [],
    });
    expect(copies.open(copy, 1)).toBe(copies.open(copy, 0));
    expect(await copies.named('p', '../../elsewhere')).toBeUndefined();
  });

  it('keeps a replaced version while a session at any instance may name it', async () => {
    const source = scripted(barrows(5));
    const brief = await copiesOf(source, { cache: { sessionSeconds: 60 } });
    const { copy: first } = await brief.harvest();
    const lasting = await copiesOf(source, { dataDir: brief.dataDir, cache: { sessionSeconds: 36_000 } });
    const { copy: second } = await brief.harvest();
    await lasting.copies.look();
    expect(lasting.copies.current('p').version).toBe(second.version);

    const now = Date.now();
    const clock = vi.spyOn(Date, 'now').mockReturnValue(now + 9 * HOUR);
    onTestFinished(() => clock.mockRestore());
    await brief.provider.sweep();
    expect(lasting.records(0, await lasting.copies.named('p', first.version))).toHaveLength(5);
    clock.mockReturnValue(now + 11 * HOUR);
    await brief.provider.sweep();
    expect(await lasting.copies.named('p', first.version)).toBeUndefined();
    expect(readdirSync(brief.provider.folder.path)).toContain(`${second.version}.lychgate`);
  });

  it('is used only under settings that give the same records to the same users', async () => {
    const login = { username: 'one', password: 'old', harvest: { public: true } };
    const made = await copiesOf(scripted(barrows(5), { settings: login }));
    const { copy } = await made.harvest();
    const isUsedWith = async (settings, more = {}) => {
      const source = scripted([], { settings: { ...login, ...settings } });
      const { copies } = await copiesOf(source, { dataDir: made.dataDir, ...more });
      expect(await copies.named('p', copy.version)).toEqual(copies.current('p'));
      return copies.current('p') !== undefined;
    };
    expect(await isUsedWith({ title: 'New', timeoutMs: 5, password: 'new' })).toBe(true);
    expect(await isUsedWith({ harvest: { public: true, every: '7d' } })).toBe(true);
    expect(await isUsedWith({ username: 'another' })).toBe(false);
    expect(await isUsedWith({ charset: 'windows-1252' })).toBe(false);
    expect(await isUsedWith({ harvest: true }, { auth })).toBe(false);
  });

  it('stays in use when a release adds a default, or the entry is written in another order', async () => {
    const recipeUnder = async (more, entry) => {
      const settings = commonSettings.extend({ columns: z.looseObject({}), ...more });
      const protocols = [defineProtocol({ name: 'own', settings, create: () => scripted([]) })];
      const providers = [{ id: 'p', protocol: 'own', harvest: true, ...entry }];
      return harvestedProviders(await resolveConfig({ providers }, { protocols }))[0].recipe;
    };
    const before = await recipeUnder({}, { columns: { a: 1, b: 2 } });
    const added = { depth: z.int().default(3) };
    expect(await recipeUnder(added, { columns: { b: 2, a: 1 }, registeredOnly: false })).toBe(before);
    expect(await recipeUnder(added, { columns: { a: 1, b: 2 }, depth: 4 })).not.toBe(before);
  });

  it('is swept from a cache after a month without use', async () => {
    const { harvest, copies, provider, dataDir } = await copiesOf(scripted(barrows(5)));
    await harvest();
    await copies.close();
    const versionsAfter = async (days) => {
      const usedAt = new Date(Date.now() - days * 24 * HOUR);
      utimesSync(provider.folder.path, usedAt, usedAt);
      await sweepUnused(dataDir);
      return (await provider.folder.versions()).length;
    };
    expect([await versionsAfter(29), await versionsAfter(31)]).toEqual([1, 0]);
  });

  it('falls back on the last sound version when the newest is damaged', async () => {
    const source = scripted(barrows(5));
    const { harvest, dataDir } = await copiesOf(source);
    const [{ copy: first }, { copy: second }] = [await harvest(), await harvest()];
    truncateSync(second.path, 20_000);
    const { provider } = await copiesOf(source, { dataDir });
    expect(provider.current.version).toBe(first.version);
    expect(provider.failure.reason).toContain('The newest copy is damaged');
  });

  it('gives no altered record, and goes out of use until the next harvest', async () => {
    const { harvest, records, provider } = await copiesOf(scripted(barrows(5)));
    const { path } = (await harvest()).copy;
    writeFileSync(path, readFileSync(path, 'latin1').replaceAll('Barrow 3', 'Burrow 3'), 'latin1');
    expect(JSON.stringify(await checkCopy(provider))).toContain('the copy is damaged');
    expect(() => records()).toThrow('The index is damaged');
    await provider.look();
    expect([provider.current, provider.failure.reason]).toEqual([
      undefined,
      expect.stringContaining('damaged'),
    ]);

    await harvest();
    expect([records().length, provider.failure]).toEqual([5, undefined]);
  });
});

describe('who may see a copy', () => {
  const byLevel = ({ level }) => barrows(level === 0 ? 3 : 5);
  const login = { username: 'gateway', password: 'secret' };

  it('keeps one that was made with credentials for registered users', async () => {
    const { harvest, records } = await copiesOf(scripted(byLevel, { settings: login }), { auth });
    expect((await harvest()).copy.restricted).toBe(true);
    expect(records(1)).toHaveLength(5);
    expect(() => records(0)).toThrow('only for registered users');
  });

  it('gives each level what the provider shows it, once the operator has made it public', async () => {
    const settings = { ...login, harvest: { public: true } };
    const { harvest, records } = await copiesOf(scripted(byLevel, { settings }), { auth });
    expect((await harvest()).copy.restricted).toBe(false);
    expect([records(0).length, records(1).length]).toEqual([3, 5]);
  });

  it.each(['http://:secret@127.0.0.1:1/FeatureServer/0', 'http://127.0.0.1:1/FeatureServer/0?sig=abc'])(
    'sees the credential in %s',
    async (url) => {
      await expect(copiesOf({ protocol: 'arcgis', url })).rejects.toThrow('harvest: { public: true }');
    },
  );

  it('refuses a configuration in which no one could', async () => {
    await expect(copiesOf(scripted([], { settings: login }))).rejects.toThrow('harvest: { public: true }');
  });
});
