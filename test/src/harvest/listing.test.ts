import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ProviderBusy, ProviderError } from '../../../providers/provider-error.ts';
import { copiesOf } from '../../support/harvesting.ts';
import { barrows, scripted } from '../../support/scripted.ts';

const uidsOf = (records) => records.map(({ uid }) => uid).sort();
const settings = { pageSize: 10 };
/** It hands over only the first 10 matches of any search. */
const capped = ({ offset }, page) => ({
  ...page,
  records: page.records.slice(0, Math.max(0, 10 - offset)),
  limit: 10,
});
const unlocated = (count) => barrows(count, (index) => ({ uid: `u${index}`, location: undefined }));

describe('listing a provider', () => {
  it('waits as long as it is asked to, and asks for smaller pages after errors', async () => {
    const faults = [new ProviderBusy(90_000)];
    const script = ({ count }, page) => {
      if (faults.length > 0) throw faults.pop();
      if (count > 25) throw new ProviderError('HTTP 500');
      return page;
    };
    const { harvest, records, pauses } = await copiesOf(
      scripted(barrows(120), { script, settings: { pageSize: 100 } }),
    );
    await harvest();
    expect(uidsOf(records())).toEqual(uidsOf(barrows(120)));
    expect(pauses).toEqual([90_000, 250, 500]);
  });

  it('starts again when a deletion moves the list under it', async () => {
    const table = barrows(40);
    const script = ({ offset }, page) => {
      if (offset > 0 && table.length === 40) table.shift();
      return page;
    };
    const { harvest, records } = await copiesOf(scripted(table, { script, settings }));
    await harvest();
    expect(uidsOf(records())).toEqual(uidsOf(barrows(40).slice(1)));
  });

  it('resumes where it was stopped, whatever was half written', async () => {
    const stopping = new AbortController();
    const source = scripted(barrows(50), { settings });
    const { harvest, records, provider } = await copiesOf(source);
    const onProgress = ({ done }) => done > 20 && stopping.abort();
    expect(await harvest({ signal: stopping.signal, onProgress })).toEqual({ kind: 'stopped' });
    appendFileSync(join(provider.folder.workPath, 'level-0.ndjson'), '{"uid":"half of a rec');

    source.searches.length = 0;
    await harvest();
    expect(source.searches.filter(({ count }) => count > 1).map(({ offset }) => offset)).toEqual([
      27, 36, 45,
    ]);
    expect(uidsOf(records())).toEqual(uidsOf(barrows(50)));
  });

  it('divides the area of a provider that ignores offsets', async () => {
    const table = [...unlocated(2), ...barrows(60)];
    const source = scripted(table, { settings });
    const search = source.search;
    source.search = (request, signal) => search({ ...request, offset: 0 }, signal);
    const { harvest, records } = await copiesOf(source);
    await harvest();
    expect(uidsOf(records())).toEqual(uidsOf(table));
  });

  it('lays changes and deletions over the last copy', async () => {
    const [first, second, third] = barrows(3);
    const pages = {
      'start ': { records: [first, second], deleted: [], cursor: 'more', mark: 'monday' },
      'start more': { records: [third], deleted: [], mark: 'too late' },
      'monday ': {
        records: [{ ...third, title: 'Cairn' }, ...unlocated(1)],
        deleted: ['b0'],
        mark: 'tuesday',
      },
    };
    const changes = async ({ since = 'start', cursor = '' }) => pages[`${since} ${cursor}`];
    const { harvest, records } = await copiesOf(scripted([], { changes }));
    await harvest();
    await harvest();
    expect(
      records()
        .map(({ uid, title }) => `${uid} ${title}`)
        .sort(),
    ).toEqual(['b1 Barrow 1', 'b2 Cairn', 'u0 Barrow 0']);
  });
});

describe('a copy that is not whole', () => {
  const beyondReach = [...barrows(30), ...unlocated(3)];

  it('is not used when dividing the area misses records that have no position', async () => {
    const { harvest, provider } = await copiesOf(scripted(beyondReach, { script: capped }));
    expect((await harvest()).reason).toMatch(
      /has 33 records, but only 30 .* no position.* harvest.maxMissing to 3/,
    );
    expect(provider.current).toBeUndefined();
  });

  it('says what it lacks when the operator allows that', async () => {
    const source = scripted(beyondReach, { script: capped, settings: { harvest: { maxMissing: 3 } } });
    const { copy } = await (await copiesOf(source)).harvest();
    expect(copy.levels).toMatchObject([
      { count: 30, caveats: ['Its copy lacks 3 records that could not be fetched.'] },
    ]);
  });

  it('gives up on a provider that ignores the area too', async () => {
    const script = () => ({ total: 30, records: barrows(10), limit: 10 });
    const source = scripted([], { script });
    expect((await (await copiesOf(source)).harvest()).reason).toMatch(/has 30 records, but only 10/);
    expect(source.searches.length).toBeLessThan(100);
  });

  it('leaves the last good copy when the provider shrinks or fails, until a harvest succeeds', async () => {
    const table = barrows(20);
    const source = scripted(table);
    const { harvest, provider, records } = await copiesOf(source);
    await harvest();
    table.length = 15;
    expect((await harvest()).reason).toMatch(/shrunk from 20 records to 15/);
    source.script = () => Promise.reject(new ProviderError('It is down.'));
    await harvest();
    expect(provider.failure).toMatchObject({ reason: 'It is down.', times: 2 });
    expect(records()).toHaveLength(20);

    source.script = (_, page) => page;
    await harvest({ allowShrink: true });
    expect(records()).toHaveLength(15);
    expect(provider.failure).toBeUndefined();
  });
});
