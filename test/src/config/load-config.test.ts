import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import iconv from 'iconv-lite';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { loadConfig } from '../../../src/config/load-config.ts';

const PROVIDER =
  'providers:\n  - id: devon\n    protocol: heritage-gateway\n    url: https://her.example/Gateway.asmx\n';

function saved(content) {
  const file = join(mkdtempSync(join(tmpdir(), 'lychgate-')), 'lychgate.yaml');
  writeFileSync(file, content);
  return file;
}

afterEach(() => vi.unstubAllEnvs());

describe('a bad configuration', () => {
  it.each([
    [
      `${PROVIDER}    timeoutMS: 5`,
      'line 5: providers[0].timeoutMS: There is no such setting. Did you mean "timeoutMs"?',
    ],
    [
      `${PROVIDER}    fetchLimit: lots`,
      'line 5: providers[0].fetchLimit: "lots" will not do. Expected number.',
    ],
    [
      PROVIDER.replace('heritage-gateway', 'z39.50'),
      'line 3: providers[0].protocol: There is no protocol "z39.50". Did you mean "z3950"?',
    ],
    [
      PROVIDER.replace('https://', 'ftp://'),
      'line 4: providers[0].url: "ftp://her.example/Gateway.asmx" will not do. Expected an address that starts with http:// or https://.',
    ],
    [
      PROVIDER.replace('id: devon\n    ', ''),
      'line 2: providers[0].id: This is missing. Add it. Expected text.',
    ],
    [
      PROVIDER + PROVIDER.slice(11),
      'line 5: providers[1].id: "devon" is already taken. Give each provider its own id.',
    ],
    [
      `${PROVIDER}    registeredOnly: true`,
      'line 5: providers[0].registeredOnly: No one can be registered yet. Add an "auth" section.',
    ],
    [`${PROVIDER}limits:\n  dept: 3`, 'line 6: limits.dept: There is no such setting. Did you mean "depth"?'],
    [`${PROVIDER}auth:\n  secret: hunter2`, 'line 6: auth.secret: Use at least 32 characters.'],
    [
      `${PROVIDER}redis: \${NO_SUCH_VARIABLE}`,
      'line 5: The environment variable NO_SUCH_VARIABLE is not set. Set it, or write ${NO_SUCH_VARIABLE:-} to do without.',
    ],
    [`${PROVIDER}\tpageSize: 3`, 'line 5: Tabs are not allowed as indentation'],
    [`${PROVIDER}    password: *hunter2`, 'line 5: A value that starts with * or ! needs quotes round it.'],
    [`${PROVIDER}    password: !hunter2`, 'line 5: A value that starts with * or ! needs quotes round it.'],
    [`${PROVIDER}drainSeconds: 9999999`, 'line 5: drainSeconds: "9999999" will not do.'],
    [`${PROVIDER}trustedProxies: [0.0.0.0/0]`, 'line 5: trustedProxies[0]: "0.0.0.0/0" will not do.'],
    [`${PROVIDER}corsOrigins: [example.org]`, 'line 5: corsOrigins[0]: "example.org" will not do.'],
    [`${PROVIDER}vocabularies: [missing.zip]`, 'line 5: vocabularies: '],
    ['', 'line 1: providers: This is missing. Add it.'],
  ])('%# gives the line and the fix', async (content, message) => {
    const file = saved(content);
    await expect(loadConfig(file)).rejects.toMatchObject({
      code: 'BAD_CONFIGURATION',
      message: expect.stringContaining(`${file}, ${message}`),
    });
  });
});

describe('a configuration', () => {
  it('takes values from the environment, and keeps a password of digits whole', async () => {
    vi.stubEnv('HER_TIMEOUT', '2500');
    vi.stubEnv('HER_USER', 'a: #b');
    const extra =
      '    timeoutMs: ${HER_TIMEOUT}\n    username: ${HER_USER}\n    password: 00123\nredis: ${NO_SUCH_VARIABLE:-}\n';
    const { settings, providers } = await loadConfig(saved(PROVIDER + extra));
    expect(providers[0].settings).toMatchObject({ timeoutMs: 2500, username: 'a: #b', password: '00123' });
    expect(settings.redis).toBeUndefined();
  });

  it.each(['12e3', '1.50', '0x1F', '+44'])('keeps the password %s as it is written', async (password) => {
    const { providers } = await loadConfig(saved(`${PROVIDER}    password: ${password}`));
    expect(providers[0].settings.password).toBe(password);
  });

  it('takes a site’s address as its origin', async () => {
    const { settings } = await loadConfig(saved(`${PROVIDER}corsOrigins: ['https://Example.org/', '*']`));
    expect(settings.corsOrigins).toEqual(['https://example.org', '*']);
  });

  it('puts --redis before the file, and the file before REDIS_URL', async () => {
    const [named, silent] = [saved(`${PROVIDER}redis: redis://file`), saved(PROVIDER)];
    const redisOf = async (file, overrides) => (await loadConfig(file, overrides)).settings.redis;
    expect([
      await redisOf(named, { redis: 'redis://flag' }),
      await redisOf(named, { defaultRedis: 'redis://variable' }),
      await redisOf(silent, { defaultRedis: 'redis://variable' }),
    ]).toEqual(['redis://flag', 'redis://file', 'redis://variable']);
  });

  it.each(['utf-8', 'utf-16le', 'utf-16be', 'windows-1252'])(
    'reads the same when a Windows editor saves it as %s',
    async (charset) => {
      const text = `${PROVIDER}    title: Ynys Môn’s HER\n`.replaceAll('\n', '\r\n');
      const { providers } = await loadConfig(saved(iconv.encode(text, charset, { addBOM: true })));
      expect(providers[0].settings.title).toBe('Ynys Môn’s HER');
    },
  );
});
