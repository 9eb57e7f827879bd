import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { SignJWT } from 'jose';
import sharp from 'sharp';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { makeRecord } from '../../../../core/record.ts';
import { loadVocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import { ProviderError } from '../../../../providers/provider-error.ts';
import { formatTable } from '../../../../src/cli/search/format-table.ts';
import { searchInput } from '../../../../src/cli/search/search-input.ts';
import { openDataset } from '../../../../toolkit/open-dataset.ts';
import { serverFor } from '../../../../toolkit/serve/servers.ts';
import { builtCommand } from '../../../support/built.ts';
import { freePort } from '../../../support/ports.ts';
import { startHttp } from '../../../support/processes.ts';
import { at, barrows, gatewayOver, scripted } from '../../../support/scripted.ts';
import { MIXED, SITE } from '../../export/study-area.ts';
import { SLOW_SUITE } from '../../../support/needs.ts';

let folder;
beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'lychgate-search-'))));
afterAll(() => rmSync(folder, { recursive: true }));

function search(args, env = {}) {
  const command = [builtCommand(), 'search', ...args];
  return new Promise((done) =>
    execFile(process.execPath, command, { env: { ...process.env, ...env } }, (error, stdout, stderr) =>
      done({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

const against = async (providers, args, config) =>
  search([...args, '--gateway', (await gatewayOver(providers, config)).url]);
const down = () => scripted([], { script: () => Promise.reject(new ProviderError('It is down.')) });

describe('lychgate search', SLOW_SUITE, () => {
  it('runs a configuration, and writes CSV and a map', async () => {
    const [table, config, map] = ['her.csv', 'lychgate.yaml', 'out.png'].map((name) => join(folder, name));
    const rows = [
      '1,Bush Barrow,Bronze Age,411645,141263',
      '2,Roman barrow,Roman,411540,141750',
      '3,Far barrow,Bronze Age,430000,141000',
    ];
    writeFileSync(table, ['id,name,period,easting,northing', ...rows].join('\n'));
    const dataset = await openDataset(table, { vocabulary: await loadVocabulary([]) });
    const publication = await (await serverFor('heritage-gateway'))(dataset, { host: '127.0.0.1', port: 0 });
    onTestFinished(() => publication.close().then(() => dataset.close()));
    const providers = [{ id: 'her', proxy: false, timeoutMs: 60_000, ...publication.settings }];
    writeFileSync(config, JSON.stringify({ publicUrl: 'http://127.0.0.1:9/elsewhere', providers }));

    const example = [
      'barrow',
      '--near',
      'SU122422',
      '--within',
      '2km',
      '--period',
      'bronze age',
      '--format',
      'csv',
    ];
    const { code, stdout, stderr } = await search([...example, '--config', config, '--map', map]);
    expect(stderr).toContain(`her: 1 record.\nSaved a map of 1 record as ${map}.\n`);
    expect(code).toBe(0);
    expect(parse(stdout, { columns: true, bom: true })).toMatchObject([
      { id: 'her:1', title: 'Bush Barrow', distance_m: '1158' },
    ]);
    const { data, info } = await sharp(map).raw().toBuffer({ resolveWithObject: true });
    const pixel = (x, y) => data.subarray((y * info.width + x) * info.channels).subarray(0, 3);
    expect(pixel(info.width / 2, info.height / 2)).not.toEqual(
      pixel(info.width / 2 + 30, info.height / 2 + 30),
    );
  });

  it(
    'numbers a study area’s records in a table, and saves their figure',
    { tags: ['slow'], timeout: 60_000 },
    async () => {
      const [site, figure] = ['site.wkt', 'figure.png'].map((name) => join(folder, name));
      writeFileSync(site, SITE);
      const args = ['--area', site, '--buffer', '350m', '--numbered', '--map', figure];
      const { code, stdout } = await against({ her: scripted(MIXED) }, args);
      const rows = stdout
        .trim()
        .split('\n')
        .map((line) => line.trim().split(/ {2,}/));
      expect(rows.map((row) => [row[0], row[1], ...row.slice(-2)].join())).toEqual([
        'No.,Record,Distance,Direction',
        '1,her:well,0 m,within',
        '2,her:road,200 m,N',
        '3,her:park,300 m,E',
      ]);
      expect(code).toBe(0);
      expect(await sharp(figure).metadata()).toMatchObject({ width: 2480, density: 300 });
    },
  );

  it('prints a table, with status apart from it and no control characters', async () => {
    const a = scripted([
      ...barrows(2),
      makeRecord({ uid: 'x', title: 'Barrow\n\x1b[2J', location: at(401_700, 200_000) }),
    ]);
    const args = [
      'barrow',
      '--near',
      '400050,200000',
      '--within',
      '2mi',
      '--order',
      'distance',
      '--collapse',
    ];
    const { code, stdout, stderr } = await against({ a, b: scripted(barrows(1)) }, args);
    expect(code).toBe(0);
    expect(stderr).toContain('a: 3 records.\nb: 1 record.\n3 records.\n');
    expect(stdout.split('\n')).toEqual([
      'Record  Title       Grid ref        Distance  Same as',
      'a:b0    Barrow 0    SP 00000 00000      50 m  b:b0',
      'a:b1    Barrow 1    SP 00100 00000      50 m',
      'a:x     Barrow [2J  SP 01700 00000    1.6 km',
      '',
    ]);
  });

  it('gives notices after the total, and exits with 3 for a skipped provider only if it is strict', async () => {
    const providers = {
      a: scripted(barrows(2, () => ({ people: ['Wren'] }))),
      b: scripted(barrows(2), { settings: { carries: ['text'] } }),
    };
    const [lenient, strict] = [
      await against(providers, ['--who', 'Wren']),
      await against(providers, ['--who', 'Wren', '--strict']),
    ];
    expect([lenient.code, strict.code]).toEqual([0, 3]);
    expect(lenient.stderr.split('\n').slice(-4)).toEqual([
      '2 records.',
      'These results are incomplete.',
      '  b: Not searched. This provider cannot be searched by person, because its records do not hold that.',
      '',
    ]);
  });

  it('writes every page as JSON, and exits with 3 when a provider fails', async () => {
    const { code, stdout, stderr } = await against(
      { a: scripted(barrows(1200)), b: down() },
      ['barrow', '--format', 'json', '--quiet'],
      { limits: { pageSize: 400 } },
    );
    expect([code, stderr]).toEqual([3, 'b: failed. It is down.\nThese results are incomplete.\n']);
    const { records, ...head } = JSON.parse(stdout);
    expect(head).toMatchObject({
      complete: false,
      totalCount: 1200,
      results: [{ status: 'OK' }, { status: 'FAILED' }],
    });
    expect(new Set(records.map(({ id }) => id)).size).toBe(1200);
  });

  it('filters GeoJSON into a file, and exits with 3 when a provider is truncated', async () => {
    const a = scripted(
      barrows(5, (index) => ({ types: [index % 2 ? 'Odd' : 'Even'] })),
      { settings: { fetchLimit: 4 } },
    );
    const output = join(folder, 'odd.geojson');
    const { code, stdout } = await against({ a }, [
      'barrow',
      '--format',
      'geojson',
      '--filter',
      'type=odd',
      '--output',
      output,
    ]);
    expect([code, stdout]).toEqual([3, '']);
    expect(JSON.parse(readFileSync(output, 'utf8')).features.map(({ properties }) => properties.uid)).toEqual(
      ['b1', 'b3'],
    );
  });

  it("takes a registered user's token from the environment", async () => {
    const secret = 'a secret of at least thirty-two characters';
    const token = await new SignJWT({ sub: '7' })
      .setProtectedHeader({ alg: 'HS256' })
      .sign(Buffer.from(secret));
    const { url } = await gatewayOver(
      { a: scripted(({ level }) => barrows(1 + level)) },
      { auth: { secret } },
    );
    const { code, stdout } = await search(['barrow', '--gateway', `${url}/graphql`, '--format', 'csv'], {
      LYCHGATE_TOKEN: token,
    });
    expect([code, parse(stdout, { columns: true, bom: true }).length]).toEqual([0, 2]);
  });

  it('exits with 1 and no data when nothing answers', async () => {
    const runs = await Promise.all([
      against({ a: down() }, ['barrow', '--format', 'csv']),
      search(['barrow', '--gateway', `http://127.0.0.1:${await freePort()}`]),
    ]);
    expect(runs).toEqual([
      {
        code: 1,
        stdout: '',
        stderr: expect.stringContaining('a: failed. It is down.\nNo provider answered the search.\n'),
      },
      { code: 1, stdout: '', stderr: expect.stringContaining('cannot be reached') },
    ]);
  });

  it('exits with 1 and keeps no file when an export breaks off', async () => {
    const results = [{ provider: { id: 'a' }, status: 'OK', message: null, total: 9, fetched: 9 }];
    const server = await startHttp(({ method }, response) => {
      const session = { id: '1', stage: 'FETCHED', total: 9, results, exportUrl: `${server.url}/export` };
      if (method === 'POST') response.end(JSON.stringify({ data: { session } }));
      else response.write('id,title\r\n', () => response.destroy());
    });
    onTestFinished(() => server.stop());
    const output = join(folder, 'short.csv');
    const { code } = await search(['barrow', '--gateway', server.url, '--format', 'csv', '--output', output]);
    expect([code, existsSync(output)]).toEqual([1, false]);
  });

  it.each([
    [['--period', 'bronz age'], 'There is no period "bronz age"'],
    [['barrow', '--buffer', '1km'], 'needs a site. Add --area'],
    [['barrow', '--outlines'], 'A table cannot show --outlines'],
    [['barrow', '--format', 'csv', '--limit', '5'], 'Leave out --limit'],
  ])('exits with 2 for %j', async (args, message) => {
    expect(await against({ a: scripted([]) }, args)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });

  it('offers --gateway when there is no configuration', async () => {
    expect(await search(['barrow', '--config', join(folder, 'absent.yaml')])).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining('ask a running gateway with --gateway'),
    });
  });
});

describe('the options of a search', () => {
  const inputOf = (flags) =>
    JSON.parse(JSON.stringify({ ...searchInput([], { match: 'all', ...flags }), match: undefined }));
  const near = (point, metres) => ({ where: { near: { point, metres } } });

  it.each([
    [{ near: 'SU 122 422' }, near({ gridRef: 'SU 122 422' }, 1000)],
    [
      { near: '51.18, -1.83', within: '1.5 km' },
      near({ wgs84: { latitude: 51.18, longitude: -1.83 } }, 1500),
    ],
    [
      { near: '412200,142200', within: '250' },
      near({ britishGrid: { easting: 412_200, northing: 142_200 } }, 250),
    ],
    [{ box: '-2,51,-1,52' }, { where: { box: { minX: -2, minY: 51, maxX: -1, maxY: 52, crs: 'WGS84' } } }],
    [
      { from: '800BC', to: 'AD 43', grade: 'ii*' },
      { what: { grade: 'II_STAR' }, when: { from: -800, to: 43 } },
    ],
    [{ query: '{"not": {"text": "site"}}' }, { allOf: [{ not: { text: 'site' } }] }],
  ])('read %j', (flags, input) => {
    expect(inputOf(flags)).toEqual(input);
  });

  it.each([
    [{}, 'nothing to search for'],
    [{ within: '2km' }, 'needs a centre'],
    [{ near: 'SU1242', within: 'far' }, '"far" is not a distance'],
    [{ box: '1,2,3' }, '"1,2,3" is not a box'],
    [{ from: '0' }, '"0" is not a year'],
    [{ grade: 'IV' }, 'no grade "IV"'],
    [{ query: '{' }, 'is not JSON'],
  ])('refuse %j', (flags, message) => {
    expect(() => inputOf(flags)).toThrow(message);
  });
});

it('cuts a table to the width of the terminal', () => {
  const title = 'Bowl barrow 200m north of Manor Farm, on Normanton Down';
  const record = {
    id: 'a:1',
    title,
    types: ['Barrow'],
    periods: [],
    location: null,
    distance: null,
    sameAs: [],
  };
  expect(formatTable([record], 48)).toBe(
    'Record  Title                             Type\na:1     Bowl barrow 200m north of Manor…  Barrow\n',
  );
});
