import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { createClient } from 'graphql-sse';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { PROTOCOLS } from '../../providers/registry.ts';
import { commonSettings } from '../../providers/settings.ts';
import { configSchema } from '../../src/config/schema.ts';
import { startDemo } from '../support/gateway.ts';

const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((path) => path.endsWith('.md'))
    .map((path) => join('docs', path)),
];
const textOf = (page) => readFileSync(page, 'utf8');
const blocks = (language) =>
  pages.flatMap((page) =>
    [...textOf(page).matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(([, code]) => [
      page,
      code,
    ]),
  );

describe('the manual’s examples', () => {
  let gateway, variables;
  beforeAll(async () => {
    gateway = await startDemo();
    const { id, records } = await gateway.search(
      { text: 'castle' },
      'id records(first: 1) { nodes { uid provider { id } } }',
    );
    variables = { id, uid: records.nodes[0].uid, provider: records.nodes[0].provider.id };
  });
  afterAll(() => gateway.stop());

  it.each(blocks('graphql'))('in %s run without errors (%#)', async (_, query) => {
    const stream = () => createClient({ url: `${gateway.url}/graphql` }).iterate({ query, variables });
    const reply = query.startsWith('subscription')
      ? (await stream().next()).value
      : await gateway.graphql(query, variables);
    expect(reply.errors).toBeUndefined();
    expect(Object.values(reply.data)).not.toContain(null);
    expect(reply.data.search?.total).not.toBe(0);
  });

  it.each(blocks('sh').filter(([, code]) => code.startsWith('curl')))(
    'in %s work when pasted (%#)',
    async (_, code) => {
      const { stdout } = await promisify(execFile)('sh', [
        '-c',
        code.replaceAll('http://127.0.0.1:4000', gateway.url),
      ]);
      expect(JSON.parse(stdout)).toEqual({
        data: { search: expect.objectContaining({ total: expect.any(Number) }) },
      });
    },
  );

  // Mapping files, which are YAML too, are tried by the toolkit's tests.
  it.each(blocks('yaml').filter(([page]) => !page.endsWith('publishing.md')))(
    'in %s are valid configuration (%#)',
    async (_, code) => {
      const config = parse(code.replace(/^redis: \$\{.*/m, '').replace(/\$\{.*?\}/g, 'x'.repeat(32)));
      const { providers } = configSchema.partial().parse(config);
      for (const entry of (providers ?? []).filter(
        ({ protocol, resource }) => protocol in PROTOCOLS && !resource,
      )) {
        const { settings } = await (
          await PROTOCOLS[entry.protocol]()
        ).protocol.open(entry, { baseDir: 'docs', vocabulary: {} });
        expect(settings.id).toBe(entry.id);
      }
      expect(Object.keys(config).length).toBeGreaterThan(0);
    },
  );
});

describe('the manual', () => {
  it('has no broken link', () => {
    const headingsOf = (page) =>
      [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, words]) =>
        words
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    const broken = pages.flatMap((page) =>
      [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)]
        .map(([, path, heading]) => ({ page, target: path ? join(dirname(page), path) : page, heading }))
        .filter(
          ({ target, heading }) => !existsSync(target) || (heading && !headingsOf(target).includes(heading)),
        ),
    );
    expect(broken).toEqual([]);
  });

  it('names every configuration key', () => {
    const { shape } = configSchema;
    const keys = [
      shape,
      commonSettings.shape,
      ...['cache', 'limits', 'auth'].map((key) => shape[key].unwrap().shape),
    ].flatMap(Object.keys);
    const text = textOf('docs/configuration.md') + textOf('docs/deployment.md');
    expect(keys.filter((key) => !text.includes(`\`${key}\``))).toEqual([]);
  });
});
