import { once } from 'node:events';
import { createServer } from 'node:net';
import { gzipSync } from 'node:zlib';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { VERSION } from '../../../core/version.ts';
import { HttpClient } from '../../../providers/transport/http/http-client.ts';
import { commonSettings } from '../../../providers/settings.ts';
import { startGateway } from '../../support/gateway.ts';
import { startHttp } from '../../support/processes.ts';

const USER_AGENT = `Lychgate/${VERSION}`;
const basic = (login) => `Basic ${Buffer.from(login).toString('base64')}`;

async function serve(handle) {
  const server = await startHttp(handle);
  onTestFinished(server.stop);
  return server;
}

/** Answers with each `[status, headers]` in turn, and then with "ok". */
const serveInTurn = (...replies) =>
  serve((request, response) => {
    request.at = Date.now();
    const [status = 200, headers = {}] = replies.shift() ?? [];
    response.writeHead(status, headers).end('ok');
  });

function client(settings = {}) {
  const http = new HttpClient(commonSettings.parse({ id: 'a', protocol: 'any', ...settings }));
  onTestFinished(() => http.close());
  return async (url, message = {}, signal = AbortSignal.timeout(20_000)) =>
    (await http.send({ url, ...message }, signal)).text();
}

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy']) {
    vi.stubEnv(name, undefined);
    vi.stubEnv(name.toUpperCase(), undefined);
  }
});
afterEach(() => vi.unstubAllEnvs());

describe('Retry-After', () => {
  it.each([
    ['in seconds', 429, { 'retry-after': '1' }],
    [
      'as a time by a clock that is years out',
      503,
      { date: 'Mon, 01 Jan 2001 00:00:00 GMT', 'retry-after': 'Mon, 01 Jan 2001 00:00:01 GMT' },
    ],
  ])('is waited for when it is given %s', async (_, status, headers) => {
    const { url, requests } = await serveInTurn([status, headers]);
    expect(await client()(url)).toBe('ok');
    expect(requests[1].at - requests[0].at).toBeGreaterThanOrEqual(1000);
  });

  it('keeps later requests from the provider too, when the pause is longer than the deadline', async () => {
    const { url, requests } = await serveInTurn([429, { 'retry-after': '600' }]);
    const get = client();
    await expect(get(url)).rejects.toThrow(/^The provider is busy, and asked for a pause of \d+ s\.$/);
    await expect(get(url)).rejects.toThrow('The provider is busy');
    expect(requests).toHaveLength(1);
  });

  it('is obeyed once, and not for ever', async () => {
    const { url, requests } = await serve((_, response) =>
      response.writeHead(503, { 'retry-after': '0' }).end(),
    );
    await expect(client()(url)).rejects.toThrow('The provider is busy');
    expect(requests).toHaveLength(2);
  });

  it('is ignored when it is nonsense', async () => {
    const { url } = await serveInTurn([429, { 'retry-after': 'soon' }]);
    await expect(client()(url)).rejects.toThrow('The provider has had too many requests (HTTP 429).');
  });
});

describe('a proxy', () => {
  const startProxy = () => serve((_, response) => response.end('by proxy'));

  it.each(['HTTP_PROXY', 'http_proxy'])(
    'named in %s is sent the whole address, with its own password',
    async (name) => {
      const [origin, proxy] = [await serveInTurn(), await startProxy()];
      vi.stubEnv(name, proxy.url.replace('//', '//ann:p%40ss@'));
      expect(await client()(`${origin.url}/a?b=c`)).toBe('by proxy');
      expect(proxy.requests).toMatchObject([
        {
          url: `${origin.url}/a?b=c`,
          headers: { host: new URL(origin.url).host, 'proxy-authorization': basic('ann:p@ss') },
        },
      ]);
      expect(origin.requests).toEqual([]);
    },
  );

  it('may be named without a scheme, and is not hidden by an empty variable in the other case', async () => {
    const [origin, proxy] = [await serveInTurn(), await startProxy()];
    vi.stubEnv('http_proxy', '');
    vi.stubEnv('HTTP_PROXY', new URL(proxy.url).host);
    expect(await client()(origin.url)).toBe('by proxy');
  });

  it('is asked for a tunnel to an https provider', async () => {
    const [origin, proxy] = [await serveInTurn(), await startProxy()];
    const tunnels = [];
    proxy.server.on('connect', ({ url, headers }, socket) => {
      tunnels.push([url, headers['user-agent']]);
      socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    });
    vi.stubEnv('HTTPS_PROXY', proxy.url);
    const { host } = new URL(origin.url);
    await expect(client()(`https://${host}/`)).rejects.toThrow('The provider could not be reached.');
    expect(tunnels).toEqual([[host, USER_AGENT]]);
  });

  it('is passed by for a host in NO_PROXY, or a provider with proxy: false', async () => {
    const [origin, proxy] = [await serveInTurn(), await startProxy()];
    vi.stubEnv('HTTP_PROXY', proxy.url);
    expect(await client({ proxy: false })(origin.url)).toBe('ok');
    vi.stubEnv('NO_PROXY', 'localhost, 127.0.0.1');
    expect(await client()(origin.url)).toBe('ok');
  });

  it('that wants a password fails the call', async () => {
    const [origin, proxy] = [await serveInTurn(), await serveInTurn([407])];
    vi.stubEnv('HTTP_PROXY', proxy.url);
    await expect(client()(origin.url)).rejects.toThrow(/could not be reached|proxy refused access/);
  });

  it('that never answers does not outlast the signal', async () => {
    const origin = await serveInTurn();
    const proxy = createServer((socket) => onTestFinished(() => void socket.destroy())).listen(
      0,
      '127.0.0.1',
    );
    await once(proxy, 'listening');
    onTestFinished(() => void proxy.close());
    vi.stubEnv('HTTPS_PROXY', `http://127.0.0.1:${proxy.address().port}`);
    const call = client()(origin.url.replace('http', 'https'), {}, AbortSignal.timeout(200));
    await expect(call).rejects.toMatchObject({ name: 'TimeoutError' });
  });

  it('that is no address is reported without its password', () => {
    vi.stubEnv('HTTPS_PROXY', 'http://ann:secret@a b');
    expect(() => client()).toThrow(
      /^HTTPS_PROXY is not a proxy's address\. Write it as http:\/\/host:port\.$/,
    );
  });
});

describe('every HTTP protocol', () => {
  it.each([
    ['heritage-gateway', '/Gateway.asmx'],
    ['heep', '/heep'],
    ['medin', '/dws'],
    ['sru', '/db'],
    ['arcgis', '/FeatureServer/0'],
    ['ogc-features', '/collections/sites'],
  ])('%s goes through the proxy, names the product and obeys Retry-After', async (protocol, path) => {
    const origin = await serveInTurn();
    const proxy = await serve((_, response) => response.writeHead(429, { 'retry-after': '600' }).end());
    vi.stubEnv('HTTP_PROXY', proxy.url);
    const gateway = await startGateway({ providers: [{ id: 'a', protocol, url: origin.url + path }] });
    onTestFinished(gateway.stop);
    for (const text of ['castle', 'mill']) {
      const { results } = await gateway.search({ text }, 'results { status message }');
      expect(results).toEqual([
        { status: 'FAILED', message: expect.stringContaining('asked for a pause of') },
      ]);
    }
    expect(new Set(proxy.requests.map(({ headers }) => headers['user-agent']))).toEqual(
      new Set([USER_AGENT]),
    );
    expect(new Set(proxy.requests.map(({ url }) => url)).size).toBe(proxy.requests.length);
    expect(origin.requests).toEqual([]);
  });
});

describe('a request', () => {
  it('signs in with the settings, or else with the address', async () => {
    const { url, requests } = await serveInTurn();
    const withLogin = url.replace('//', '//ann:p%40ss@');
    await client({ username: 'bob', password: 'x' })(withLogin);
    await client()(withLogin);
    await client()(url);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual([
      basic('bob:x'),
      basic('ann:p@ss'),
      undefined,
    ]);
  });

  it('follows a redirect within the host, keeping its body except after a 303', async () => {
    const { url, requests } = await serveInTurn([301, { location: '/b' }], [303, { location: 'c' }]);
    expect(await client()(`${url}/a`, { body: 'x' })).toBe('ok');
    expect(requests.map(({ method, url, body }) => `${method} ${url} ${body}`)).toEqual([
      'POST /a x',
      'POST /b x',
      'GET /c ',
    ]);
  });

  it('does not follow one to another host, nor log its query', async () => {
    const other = await serveInTurn();
    const { url } = await serveInTurn([302, { location: `${other.url}/a?key=secret` }]);
    await expect(client()(url)).rejects.toMatchObject({
      message: 'The provider pointed to another host, which was not followed.',
      cause: `${other.url}/a`,
    });
    expect(other.requests).toEqual([]);
  });

  it('returns the cookie that a redirect sets, and keeps it from the next request', async () => {
    const { url, requests } = await serveInTurn([302, { location: '/', 'set-cookie': 'affinity=1; Path=/' }]);
    const get = client();
    expect([await get(url), await get(url)]).toEqual(['ok', 'ok']);
    expect(requests.map(({ headers }) => headers.cookie)).toEqual([undefined, 'affinity=1', undefined]);
  });

  it('gives up on a circle of redirects', async () => {
    const { url } = await serve((_, response) => response.writeHead(302, { location: '/' }).end());
    await expect(client()(url)).rejects.toThrow('HTTP 302');
  });

  it('is made again, once, when the connection is dropped', async () => {
    const { url, requests } = await serve((request, response) =>
      requests.length === 2 ? response.end('ok') : request.socket.destroy(),
    );
    expect(await client()(url)).toBe('ok');
    await expect(client()(url)).rejects.toThrow('The provider could not be reached.');
    expect(requests).toHaveLength(4);
  });

  it('reads gzip, but no more than the limit however it is packed', async () => {
    const { url } = await serve(({ url }, response) =>
      response.end(url === '/plain' ? 'a'.repeat(5000) : gzipSync('a'.repeat(5000))),
    );
    expect(await client()(url)).toBe('a'.repeat(5000));
    for (const path of ['/plain', '/packed'])
      await expect(client({ maxReplyBytes: 1000 })(url + path)).rejects.toThrow(
        'larger than the limit of 1000 bytes',
      );
  });

  it('fails when the reply is cut short', async () => {
    const { url } = await serve((_, response) =>
      response.writeHead(200, { 'content-length': 99 }).write('a', () => response.destroy()),
    );
    await expect(client()(url)).rejects.toThrow("The provider's reply was cut short.");
  });
});
