import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { dueAt } from '../../../src/harvest/refresher.ts';
import { copiesOf, dataFolder } from '../../support/harvesting.ts';
import { SLOW_SUITE } from '../../support/needs.ts';
import { barrows, gatewayOver, holdCalls, scripted } from '../../support/scripted.ts';

const MINUTE = 60_000;
const eventually = (read) => expect.poll(read, { timeout: 50_000 });

describe('the schedule', () => {
  const due = (harvest, state = {}) => dueAt({ settings: { harvest }, provider: {}, ...state });
  const current = { finishedAt: 1000 * MINUTE };

  it('makes a first copy at once and the next after the interval, but only where there is one', () => {
    expect([due({ every: MINUTE }), due({ every: MINUTE }, { current })]).toEqual([0, 1001 * MINUTE]);
    expect([due({}), due({}, { current })]).toEqual([Infinity, Infinity]);
    expect(due({}, { provider: { needsCopy: true } })).toBe(0);
  });

  it('waits longer after each failure, and resumes a killed harvest at once', () => {
    const after = (failure) => due({ every: 30 * MINUTE }, { failure: { at: 0, ...failure } }) / MINUTE;
    expect([1, 2, 3, 4].map((times) => after({ times }))).toEqual([5, 10, 20, 30]);
    expect([1, 4].map((times) => after({ times, wasKilled: true }))).toEqual([0, 30]);
  });

  it('has one instance harvest while another waits, and both take up the copy', async () => {
    const calls = holdCalls(1);
    const source = scripted(barrows(5), { script: calls.script, settings: { harvest: { every: '1d' } } });
    const one = await copiesOf(source, {}, { onSchedule: true });
    const other = await copiesOf(source, { dataDir: one.dataDir }, { onSchedule: true });
    await calls.full;
    expect(await other.harvest()).toEqual({ kind: 'busy' });
    calls.release();
    await eventually(() => one.provider.current && other.provider.current).toBeDefined();
    expect(await one.provider.folder.versions()).toHaveLength(1);
    expect([calls.most, one.provider.failure, other.provider.failure]).toEqual([1, undefined, undefined]);
  });

  it("counts a harvest's calls towards the provider's concurrency", async () => {
    const calls = holdCalls(1);
    const settings = { concurrency: 1, harvest: { every: '1d' } };
    const source = scripted(barrows(5), { script: calls.script, settings });
    const gateway = await gatewayOver({ p: source }, { dataDir: dataFolder() });
    await calls.full;
    const { id } = await gateway.start({ text: 'barrow' });
    await gateway.data(`{ session(id: "${id}") { id } }`);
    expect(calls.most).toBe(1);
    calls.release();
    expect((await gateway.search({ text: 'barrow' })).total).toBe(5);
    expect(calls.most).toBe(1);
  });

  it('notices a harvest that was killed', async () => {
    const { provider, harvest } = await copiesOf(scripted(barrows(5)));
    await harvest();
    writeFileSync(provider.folder.runningPath, '');
    await provider.look();
    expect(provider.failure).toMatchObject({ reason: expect.stringContaining('killed'), times: 1 });
  });
});

describe('a file as a provider', SLOW_SUITE, () => {
  const TABLE =
    'ID,Name,Easting,Northing,Finder,Sensitive\n1,Coin hoard,412345,142345,A finder,yes\n2,Barrow,400123,200123,,no\n';

  function tableWith(mapping) {
    const folder = dataFolder();
    const [path, sidecar] = [join(folder, 'finds.csv'), join(folder, 'finds.lychgate.yaml')];
    writeFileSync(path, TABLE);
    if (mapping) writeFileSync(sidecar, mapping);
    return { path, sidecar, entry: { protocol: 'file', path } };
  }

  it(
    'is read at the start, not read again while it is unchanged, and read again when it is saved',
    SLOW_SUITE,
    async () => {
      const { path, entry } = tableWith();
      const { provider, records, dataDir } = await copiesOf(entry);
      expect(provider.current.profile.title).toBe('Finds');
      expect((await copiesOf(entry, { dataDir })).provider.current.version).toBe(provider.current.version);

      writeFileSync(path, '%PDF');
      await eventually(() => provider.failure?.detail).toContain('a PDF');
      expect(records()).toHaveLength(2);
      writeFileSync(path, 'ID,Name,Easting,Northing\n3,Henge,400000,200000\n');
      await eventually(() => records().map(({ title }) => title)).toEqual(['Henge']);
      expect(provider.failure).toBeUndefined();
    },
  );

  it('hides and blurs what its mapping says, even once that file has gone', async () => {
    const { sidecar, entry } = tableWith(
      'hide: [Finder]\nblur: { metres: 1000, where: { Sensitive: "yes" } }',
    );
    const { provider, records } = await copiesOf(entry);
    rmSync(sidecar);
    await eventually(() => provider.failure?.detail).toContain('cannot be read');
    for (const level of [0, 1]) {
      expect(JSON.stringify(records(level))).not.toMatch(/A finder|412345|142345/);
      expect(JSON.stringify(records(level))).toContain('400123');
    }
  });

  it('stops using a copy as soon as its mapping hides more, though no new one can be made', async () => {
    const { path, sidecar, entry } = tableWith();
    const { provider, copies } = await copiesOf(entry);
    const { version } = provider.current;
    writeFileSync(path, '%PDF');
    writeFileSync(sidecar, 'hide: [Finder]');
    await eventually(() => provider.current).toBeUndefined();
    expect(await copies.named('p', version)).toBeUndefined();
  });

  it('keeps rows for registered users', async () => {
    const mapping = { registeredOnly: { where: { Sensitive: 'yes' } } };
    const { records } = await copiesOf({ ...tableWith().entry, mapping });
    expect([records(0).length, records(1).length]).toEqual([1, 2]);
  });

  it.each([
    [{ path: 'nowhere.csv' }, 'does not exist'],
    [{ mapping: { hyde: ['Finder'] } }, 'Did you mean "hide"'],
    [{ harvest: { every: 'weekly' } }, 'such as 12h or 7d'],
  ])('refuses %j', async (more, message) => {
    await expect(copiesOf({ ...tableWith().entry, ...more })).rejects.toThrow(message);
  });
});
