import { generateKeyPairSync } from 'node:crypto';
import { exportJWK, SignJWT } from 'jose';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { keptLog } from '../../support/log.ts';
import { freePort } from '../../support/ports.ts';
import { startHttp } from '../../support/processes.ts';
import { gatewayOver, scripted } from '../../support/scripted.ts';

const urlSecret = 'a secret of at least thirty-two characters';
const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const KEYS = JSON.stringify({ keys: [{ ...(await exportJWK(publicKey)), kid: 'one' }] });
const token = (claims = {}, kid = 'one') =>
  new SignJWT({ sub: 'passport-7', ...claims }).setProtectedHeader({ alg: 'ES256', kid }).sign(privateKey);

async function gatewayWith(auth) {
  const log = keptLog();
  const config = { auth: { urlSecret, ...auth }, logLevel: 'warn' };
  const { url } = await gatewayOver({ a: scripted([]) }, config, { logStream: log });
  const ask = async (jwt) => {
    const reply = await fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...(jwt && { authorization: `Bearer ${await jwt}` }) },
      body: '{"query":"{ __typename }"}',
    });
    const [error] = (await reply.json()).errors ?? [];
    return { status: reply.status, message: error?.message, code: error?.extensions.code };
  };
  return { ask, log };
}

async function serving(handle) {
  const server = await startHttp(handle);
  onTestFinished(server.stop);
  return server;
}

describe('a key set', () => {
  const UNAVAILABLE = {
    status: 503,
    code: 'KEY_SET_UNAVAILABLE',
    message: expect.stringContaining('keys that verify tokens'),
  };

  it.each([
    ['fails', (response) => response.writeHead(500).end(), 'HTTP 500'],
    ['has moved', (response) => response.writeHead(302, { location: '/new' }).end(), 'HTTP 302'],
    ['is a web page', (response) => response.end('<html>'), 'Failed to parse'],
    ['is other JSON', (response) => response.end('{}'), 'malformed'],
    ['hangs up', (response) => response.destroy(), 'other side closed'],
  ])('that %s gives 503 and a logged cause, until it is back', async (_, fail, cause) => {
    let answer = fail;
    const { url } = await serving((_, response) => answer(response));
    const { ask, log } = await gatewayWith({ jwksUrl: url });
    expect([await ask(token()), await ask()]).toEqual([UNAVAILABLE, { status: 200 }]);
    expect(JSON.stringify(log.saying('auth.jwksUrl'))).toContain(cause);
    answer = (response) => response.end(KEYS);
    expect(await ask(token())).toEqual({ status: 200 });
  });

  it('that lacks a token’s key gives 401', async () => {
    const { url } = await serving((_, response) => response.end(KEYS));
    const { ask, log } = await gatewayWith({ jwksUrl: url });
    expect([(await ask(token({}, 'two'))).status, log.saying('auth.jwksUrl')]).toEqual([401, []]);
  });

  it('is fetched through the proxy', async () => {
    const jwksUrl = `http://127.0.0.1:${await freePort()}/keys`;
    const proxy = await serving((_, response) => response.end(KEYS));
    vi.stubEnv('http_proxy', proxy.url);
    for (const name of ['no_proxy', 'NO_PROXY']) vi.stubEnv(name, '');
    onTestFinished(() => vi.unstubAllEnvs());
    const { ask } = await gatewayWith({ jwksUrl });
    expect([await ask(token()), proxy.requests.map(({ url }) => url)]).toEqual([{ status: 200 }, [jwksUrl]]);
  });
});

describe('a token with no expiry', () => {
  const pem = publicKey.export({ type: 'spki', format: 'pem' });

  it('is refused under requireExpiry', async () => {
    const { ask, log } = await gatewayWith({ publicKey: pem, requireExpiry: true });
    expect([await ask(token()), await ask(token({ exp: 2 ** 33 })), log.lines]).toEqual([
      { status: 401, code: 'UNAUTHENTICATED', message: expect.stringContaining('no "exp" claim') },
      { status: 200 },
      [],
    ]);
  });

  it('is otherwise accepted, with a warning at the start', async () => {
    const { ask, log } = await gatewayWith({ publicKey: pem });
    expect(log.saying('auth.requireExpiry')).toMatchObject([{ level: 'warn' }]);
    expect(await ask(token())).toEqual({ status: 200 });
  });
});
