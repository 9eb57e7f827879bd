import { execFile } from 'node:child_process';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { detectProtocol } from '../../../../providers/detect-protocol.ts';
import { addProvider } from '../../../../src/cli/add/add-provider.ts';
import { loadConfig } from '../../../../src/config/load-config.ts';
import { startKoop } from '../../../providers/protocols/arcgis/koop.ts';
import { startRepository, surveys } from '../../../providers/protocols/oai-pmh/repository.ts';
import { builtCommand } from '../../../support/built.ts';
import { freePort } from '../../../support/ports.ts';
import { startHttp } from '../../../support/processes.ts';

const FEATURES = [
  {
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [-1.8, 51] },
    properties: { OBJECTID: 1, Name: 'Old Sarum' },
  },
];

let folder, config;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'lychgate-add-'));
  config = join(folder, 'lychgate.yaml');
  vi.stubEnv('no_proxy', '*');
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

async function started(starting) {
  const server = await starting;
  onTestFinished(server.stop);
  return server;
}
const layer = (metadata, alter) => started(startKoop(FEATURES, metadata, alter));
const written = () => readFileSync(config, 'utf8');

/** An OGC API whose collections are empty. */
const collections = (ids) =>
  started(
    startHttp(({ url }, response) => {
      const all = ids.map((id) => ({ id, title: `The ${id}`, links: [] }));
      const path = url.split('?')[0];
      const reply =
        path === '/collections'
          ? { collections: all }
          : path.endsWith('/items')
            ? { features: [] }
            : all.find(({ id }) => path === `/collections/${id}`);
      response.writeHead(reply ? 200 : 404).end(JSON.stringify(reply));
    }),
  );

function lychgate(...args) {
  return promisify(execFile)(process.execPath, [builtCommand(), ...args, '--config', config]).catch(
    (error) => error,
  );
}

describe('the command', () => {
  it('starts a configuration, and keeps the token out of it and off the screen', async () => {
    const { url } = await layer({}, (reply, { token }) =>
      token === 's3cret' ? reply : { error: { code: 499 } },
    );
    const { stdout, stderr, code } = await lychgate('add', `${url}?f=pjson&token=s3cret`);
    expect({ stderr, code }).toEqual({ stderr: '', code: undefined });
    expect(written()).toBe(
      `providers:\n  - id: sites\n    protocol: arcgis\n    title: Sites\n    url: ${url}\n    token: \${SITES_TOKEN}\n`,
    );
    expect(stdout).toContain('Set the environment variable SITES_TOKEN to the token.');
    expect(stdout).not.toContain('s3cret');
    vi.stubEnv('SITES_TOKEN', 's3cret');
    expect((await loadConfig(config)).providers[0].settings.token).toBe('s3cret');
  });

  it('writes nothing for a provider that fails its trial', async () => {
    const { url } = await layer({}, () => ({ error: { code: 499 } }));
    expect(await lychgate('add', url)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('The provider needs a token'),
    });
    expect(readdirSync(folder)).toEqual([]);
  });
});

describe('the file', () => {
  const block = (indent) =>
    ['- id: sites', '  protocol: arcgis', '  title: Sites', '  url: URL']
      .map((line) => `${indent}${line}\n`)
      .join('');

  // ▸ marks where the entry should go.
  it.each([
    [
      'comments and later settings',
      "# Ours\ntitle:   'A'  # why\nproviders:\n  - id: a   # first\n    url: ${A}\n    # token: x\n▸\n# Limits\nlimits: { depth: 9 }\n",
      block('  '),
    ],
    ['a list that is not indented', 'providers:\n- {id: a}\n▸title: A\n', block('')],
    ['spaced entries', 'providers:\n    - id: a\n\n    - id: b\n▸', `\n${block('    ')}`],
    ['block text', 'providers:\n  - id: a\n    rights: |\n      Ours\n▸title: A\n', block('  ')],
    ['anchors', 'providers:\n  - &a { id: a }\n  - <<: *a\n    id: b\n▸', block('  ')],
    ['a key with nothing after it', 'providers: # none yet\n▸title: A\n', block('  ')],
    ['no providers', 'title: A # ours\n▸', `providers:\n${block('  ')}`],
    ['only comments', '# To do\n▸', `providers:\n${block('  ')}`],
    ['no last newline', 'providers:\n  - id: a▸', `\n${block('  ')}`],
    [
      'a byte-order mark and Windows line ends',
      '\uFEFFproviders:\r\n  - id: a\r\n▸',
      block('  ').replaceAll('\n', '\r\n'),
    ],
    [
      'a list on one line',
      'providers: [{ id: a }▸] # ours\n',
      ', {"id":"sites","protocol":"arcgis","title":"Sites","url":"URL"}',
    ],
  ])('is only added to when it has %s', async (_, marked, addition) => {
    const { url } = await layer();
    writeFileSync(config, marked.replace('▸', ''));
    await addProvider(url, { config });
    expect(written()).toBe(marked.replace('▸', addition.replace('URL', url)));
  });

  it('has an empty list filled', async () => {
    const { url } = await layer();
    writeFileSync(config, 'providers: [] # ours\ntitle: A\n');
    await addProvider(url, { config });
    expect(written()).toBe(`providers: # ours\n${block('  ').replace('URL', url)}title: A\n`);
  });

  it('keeps its permissions, and a link to it', async () => {
    const real = join(folder, 'real.yaml');
    writeFileSync(real, '');
    chmodSync(real, 0o640);
    symlinkSync(real, config);
    await addProvider((await layer()).url, { config });
    expect([lstatSync(config).isSymbolicLink(), statSync(real).mode & 0o777, readdirSync(folder)]).toEqual([
      true,
      0o640,
      ['lychgate.yaml', 'real.yaml'],
    ]);
    expect(written()).toContain('id: sites');
  });

  it.each([
    ['providers:\n  - id: a\n b: [', 'is not valid YAML at line 3'],
    ['providers: none', 'should hold settings, with a list under "providers"'],
    ['{ title: A }', 'cannot safely be added to. Put this under "providers":\n  - id: sites'],
    [Buffer.from('title: Môn', 'latin1'), 'is not UTF-8'],
  ])('is left alone when it holds %j', async (text, message) => {
    writeFileSync(config, text);
    await expect(addProvider((await layer()).url, { config })).rejects.toThrow(message);
    expect(readFileSync(config)).toEqual(Buffer.from(text));
  });
});

describe('the entry', () => {
  it('is refused for a provider or an id that is already there, while a title may be shared', async () => {
    const [first, second] = [await layer(), await layer()];
    await addProvider(first.url, { config });
    await expect(addProvider(`${first.url}/query?where=1%3D1`, { config, id: 'b' })).rejects.toThrow(
      'already has that provider, as "sites".',
    );
    await expect(addProvider(second.url, { config, id: 'sites' })).rejects.toThrow(
      'already has a provider "sites". Choose another --id.',
    );
    await expect(addProvider(second.url, { config, id: 'a b' })).rejects.toThrow(
      '"a b" will not do as an id.',
    );
    await addProvider(second.url, { config });
    expect((await loadConfig(config)).providers.map(({ settings }) => settings.id)).toEqual([
      'sites',
      'sites-2',
    ]);
  });

  it('is written for each set of one repository, but once only', async () => {
    const { url } = await startRepository(surveys(2));
    await addProvider(`${url}?set=even`, { config, id: 'even' });
    await addProvider(`${url}?set=odd`, { config, id: 'odd' });
    await expect(addProvider(`${url}?verb=ListRecords&set=odd`, { config })).rejects.toThrow('as "odd"');
    expect(written().match(/set: \w+/g)).toEqual(['set: even', 'set: odd']);
  });

  it('names variables for a password and a key', async () => {
    const { url, requests } = await collections(['wrecks']);
    await addProvider(`${url.replace('//', '//ann:p%40ss@')}/?key=s3cret&lang=cy`, { config, id: '1st' });
    expect(written().split('\n').slice(4)).toEqual([
      `    url: ${url}/collections/wrecks?key=\${_1ST_KEY}&lang=cy`,
      '    username: ann',
      '    password: ${_1ST_PASSWORD}',
      '',
    ]);
    expect(requests.at(-1).headers.authorization).toBe(`Basic ${btoa('ann:p@ss')}`);
  });

  it("keeps a provider's title as text", async () => {
    await addProvider((await layer({ name: 'a: #b ${HOME}' })).url, { config });
    expect((await loadConfig(config)).providers[0].settings.title).toBe('a: #b $ {HOME}');
  });

  it("is for a service's only layer", async () => {
    const { url } = await layer();
    await addProvider(url.slice(0, -2), { config });
    expect(written()).toContain(`url: ${url}\n`);
  });

  it('is left to the user when a service holds several', async () => {
    const { url } = await collections(['wrecks', 'parks']);
    await expect(addProvider(`${url}?key=s3cret`, { config })).rejects.toMatchObject({
      message: `That service has 2 collections. Name one:\n  ${url}/collections/wrecks  The wrecks\n  ${url}/collections/parks  The parks`,
    });
  });
});

it('says why nothing was found, without any secret', async () => {
  const page = await started(startHttp((_, response) => response.end('<html>Welcome</html>')));
  const locked = await started(startHttp((_, response) => response.writeHead(401).end()));
  const silent = await started(startHttp(() => undefined));
  const closed = `127.0.0.1:${await freePort()}`;
  const cases = [
    [
      `${page.url}/?token=s3cret`,
      `No provider was found at ${page.url}/. It answers, but in none of heritage-gateway,`,
    ],
    [locked.url, 'The provider refused access (HTTP 401).'],
    [`http://ann:s3cret@${closed}`, 'ECONNREFUSED'],
    [`z3950://${closed}/db`, 'No Z39.50 target answers there.'],
    ['sites.csv', `"sites.csv" is not a provider's address.`],
    [silent.url, 'There was no answer within 100 ms.', 100],
  ];
  for (const [address, expected, timeout] of cases) {
    const { message } = await addProvider(address, { config, timeout }).catch((error) => error);
    expect(message).toContain(expected);
    expect(message).not.toContain('s3cret');
  }
  expect(existsSync(config)).toBe(false);
});

it('asks a silent address in every protocol at once, and not in one after another', async () => {
  const waiting = [];
  const server = await started(
    startHttp((request, response) => {
      // Nothing is answered until SRU, the last to be tried, has asked too.
      waiting.push(() => response.end(request.url.includes('explain') ? '<explainResponse/>' : ''));
      if (server.requests.some(({ url }) => url.includes('explain')))
        for (const answer of waiting.splice(0)) answer();
    }),
  );
  expect(await detectProtocol(`${server.url}/db`, 60_000)).toEqual({
    protocol: 'sru',
    url: `${server.url}/db`,
  });
});
