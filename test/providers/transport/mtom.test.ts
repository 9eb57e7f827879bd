import { expect, it, onTestFinished } from 'vitest';
import { commonSettings } from '../../../providers/settings.ts';
import { HttpClient } from '../../../providers/transport/http/http-client.ts';
import { envelopeText } from '../../../providers/transport/soap/mtom.ts';
import { serverFor } from '../../../toolkit/serve/servers.ts';
import { startGateway } from '../../support/gateway.ts';
import { startHttp } from '../../support/processes.ts';
import { publish, useTables } from '../../toolkit/tables.ts';

useTables();

async function unwrapped(parameters, body) {
  const server = await startHttp((_, response) =>
    response.writeHead(200, { 'content-type': `multipart/related; ${parameters}` }).end(body, 'latin1'),
  );
  const http = new HttpClient(commonSettings.parse({ id: 'a', protocol: 'any', proxy: false }));
  onTestFinished(() => Promise.all([http.close(), server.stop()]));
  return envelopeText(await http.send({ url: server.url }, AbortSignal.timeout(20_000)));
}

it("reads the first part, in that part's own character set", async () => {
  const body =
    '--b1\r\nContent-Type: application/xop+xml;\r\n charset=ISO-8859-1\r\n\r\n<a>Môn</a>\r\n--b1--\r\n';
  expect(await unwrapped('boundary=b1', body)).toBe('<a>Môn</a>');
});

it('reads the part that is named as the start, and puts its attachments back', async () => {
  const root = '<a><xop:Include xmlns:xop="urn:x" href="cid:map%40x"/></a>';
  const body = `\r\n--u:1\r\nContent-ID: <map@x>\r\n\r\n\xff\x00\r\n--u:1\r\nContent-ID: <root>\r\n\r\n${root}\r\n--u:1--`;
  expect(await unwrapped('start-info="text/xml"; boundary="u:1"; start="<root>"', body)).toBe('<a>/wA=</a>');
});

it('refuses a reply that is cut short', async () => {
  await expect(unwrapped('boundary=b1', '--b1\r\n\r\n<a/>')).rejects.toThrow('The reply has no parts.');
});

it.each(['heritage-gateway', 'medin'])(
  'searches a %s provider whose every reply is MTOM',
  async (protocol) => {
    const dataset = await publish('id,name,easting,northing\n1,Mill,400000,200000\n2,Barn,400100,200000');
    const back = await (await serverFor(protocol))(dataset, { host: '127.0.0.1', port: 0 });
    const front = await startHttp(async ({ url, method, body, headers }, response) => {
      const address = new URL(url, back.url);
      if (method === 'GET') return response.end(await (await fetch(address)).text());
      const { 'content-type': type, soapaction = '' } = headers;
      const reply = await fetch(address, { method, body, headers: { 'content-type': type, soapaction } });
      response
        .writeHead(reply.status, { 'content-type': 'multipart/related; boundary="b1"; start="<root>"' })
        .end(`\r\n--b1\r\nContent-ID: <root>\r\n\r\n${await reply.text()}\r\n--b1--\r\n`);
    });
    const url = front.url + new URL(back.url).pathname;
    const gateway = await startGateway({ providers: [{ id: 'a', protocol, url, proxy: false }] });
    onTestFinished(() => Promise.all([gateway.stop(), front.stop(), back.close()]));
    expect(await gateway.search({ text: 'mill' })).toEqual({ total: 1, exact: true });
  },
);
