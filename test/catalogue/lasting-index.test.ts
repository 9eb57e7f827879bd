import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync, truncateSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EVERYTHING } from '../../core/query/query.ts';
import { Periods } from '../../core/time/periods.ts';
import { datasetId } from '../../toolkit/open-dataset.ts';
import { folder, open, recordsOf, refusal, save, useTables, vocabulary } from '../toolkit/tables.ts';

useTables();

const sites = (name) => `id,name,period,owner\n1,${name},Roman,Smith`;
const titles = (dataset) => recordsOf(dataset).map(({ title }) => title);

describe('an index', () => {
  it('is reused, with its report, until the contents, the mapping or the periods change', async () => {
    const path = save('reused.csv', sites('Fort'));
    const first = await open(path);
    utimesSync(path, 0, 0);
    expect((await open(path)).report).toEqual({ ...first.report, reused: true });
    expect((await open(path, { title: 'Forts' })).report.reused).toBe(true);
    expect((await open(path, { hide: 'owner' })).report.reused).toBe(false);

    const periods = new Periods([{ name: 'Roman', years: { from: 79, to: 211 } }]);
    expect(recordsOf(await open(path, {}, { vocabulary: { ...vocabulary, periods } }))[0].spans).toEqual([
      { from: 79, to: 211 },
    ]);

    save('reused.csv', sites('Ford'));
    utimesSync(path, 0, 0);
    expect(titles(await open(path))).toEqual(['Ford']);
    expect(titles(first)).toEqual(['Fort']);
  });

  it('replaces the one before it and nothing else, and may be built twice at once', async () => {
    const options = { indexDir: join(folder, 'own') };
    save('own/notes.txt', 'Mine');
    await open(save('twice.csv', sites('Fort')), {}, options);
    const path = save('twice.csv', sites('Villa'));
    const both = await Promise.all([open(path, {}, options), open(path, {}, options)]);
    expect(both.map(titles)).toEqual([['Villa'], ['Villa']]);
    expect(readdirSync(options.indexDir).sort()).toEqual([basename(both[0].report.indexPath), 'notes.txt']);
  });

  it.each([0, 20_000])('is rebuilt when it has been cut to %i bytes', async (length) => {
    const path = save(`damaged-${length}.csv`, sites('Fort'));
    const first = await open(path);
    await first.close();
    truncateSync(first.report.indexPath, length);
    expect(titles(await open(path))).toEqual(['Fort']);
  });

  it('is left whole by a load that is killed', async () => {
    const indexDir = join(folder, 'killed');
    await open(save('killed.csv', sites('Fort')), {}, { indexDir });
    const path = save('killed.csv', `name\n${'Barrow\n'.repeat(11_000)}`);
    const script = `
      const { openDataset } = await import('./toolkit/open-dataset.ts');
      const { Periods } = await import('./core/time/periods.ts');
      const [path, indexDir] = process.argv.slice(1);
      await openDataset(path, { vocabulary: { periods: new Periods() }, indexDir, onProgress: () => process.kill(process.pid, 'SIGKILL') });`;
    const child = spawn(process.execPath, [
      '--import',
      './test/support/typescript.js',
      '--input-type=module',
      '-e',
      script,
      path,
      indexDir,
    ]);
    expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);

    expect((await open(save('killed.csv', sites('Fort')), {}, { indexDir })).report).toMatchObject({
      reused: true,
      loaded: 1,
    });
  });
});

describe('reloading', () => {
  it('swaps in the new contents, lets old matches be paged, and keeps the last good ones', async () => {
    const dataset = await open(save('live.csv', sites('Fort')));
    const before = dataset.search(EVERYTHING, 0);
    expect(await dataset.reload()).toBe(false);
    save('live.csv', sites('Villa'));
    expect(await dataset.reload()).toBe(true);
    save('live.csv', '');
    expect(await refusal(dataset.reload())).toBe('BAD_FILE: FILE is empty.');
    expect([titles(dataset), before.page(0, 1)[0].title]).toEqual([['Villa'], 'Fort']);
  });

  it('does not uncover a hidden column when the mapping file goes missing', async () => {
    const mapping = save('kept.lychgate.yaml', 'hide: owner');
    const dataset = await open(save('kept.csv', sites('Fort')));
    rmSync(mapping);
    expect(await refusal(dataset.reload())).toContain('The mapping file FILE cannot be read');
    expect(dataset.record('1', 0).fields).toBeUndefined();
  });
});

it("takes a dataset's id from its file's name", () => {
  expect(['a/hfa.pas.lp.json', 'Ynys Môn  HER.csv', 'records/'].map(datasetId)).toEqual([
    'hfa-pas-lp',
    'ynys-môn-her',
    'records',
  ]);
});
