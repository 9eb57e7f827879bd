import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { textAt } from '../../../../core/xml/element.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { detect } from '../../../../providers/protocols/heritage-gateway/detect.ts';
import {
  answering,
  envelope,
  escape,
  METHODS,
  open,
  results,
  SCHEMA,
  site,
  soon,
  startMock,
  words,
  wsdl,
} from './mock-provider.ts';

const BOM = '\ufeff';
const named = (name) => envelope(escape(results([site(1, name)])));

async function replying(body, { status = 200, type = 'text/xml', ...settings } = {}) {
  const mock = await startMock(
    (_, response) => void response.writeHead(status, { 'content-type': type }).end(body),
  );
  return (await open({ ...mock.entry, ...settings })).search();
}

describe("a provider's text", () => {
  it.each([
    [
      'Latin-1 declared in the header',
      'Môn',
      Buffer.from(named('Môn'), 'latin1'),
      { type: 'text/xml; charset=ISO-8859-1' },
    ],
    [
      'Latin-1 declared only in the XML',
      'Môn',
      Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${named('Môn')}`, 'latin1'),
    ],
    [
      'windows-1252',
      'St Mary’s',
      iconv.encode(named('St Mary’s'), 'cp1252'),
      { type: 'text/xml; charset=windows-1252' },
    ],
    ['a configured charset', 'Łódź', iconv.encode(named('Łódź'), 'cp1250'), { charset: 'windows-1250' }],
    ['UTF-16', 'Môn', Buffer.from(BOM + named('Môn'), 'utf16le')],
    ['a byte-order mark before the envelope', 'Môn', BOM + named('Môn')],
    ['a byte-order mark before the inner XML', 'Môn', envelope(BOM + escape(results([site(1, 'Môn')])))],
    ['a forbidden character in the inner XML', 'Old Mill', named('Old&#xB;Mill')],
    ['a forbidden character in the envelope', 'Old Mill', named('Old~Mill').replace('~', '&#xB;')],
    ['escaped XML', 'Motte & Bailey', named('Motte &amp; Bailey')],
    ['CDATA', 'Motte & Bailey', envelope(`<![CDATA[${results([site(1, 'Motte &amp; Bailey')])}]]>`)],
    [
      'XML sent as elements',
      'Motte & Bailey',
      envelope(results([site(1, 'Motte &amp; Bailey')]).replace(/<\?.*?>/, '')),
    ],
  ])('survives %s', async (_, title, body, options) => {
    expect((await replying(body, options)).records.map((record) => record.title)).toEqual([title]);
  });
});

describe("a user's text", () => {
  it.each(['<![CDATA[a]]><z/>', '<![CDATA[a]]>', "O'Neill", '50%', 'a" or "b', 'Môn &amp; $&'])(
    'reaches the provider as %s',
    async (text) => {
      const { search, calls } = await answering(results([]));
      await search(words(text), { token: text });
      expect([textAt(parseXml(calls[0].xml), '//search_text'), calls[0].guid]).toEqual([text, text]);
    },
  );
});

describe('the WSDL', () => {
  const withWsdl = async (describe) => {
    const mock = await startMock(() => results([site(1)]), describe);
    return { ...mock, ...(await open(mock.entry)) };
  };

  it('is read once, past a byte-order mark, and the host that it names is not called', async () => {
    const other = await startMock(() => results([]));
    const { search, requests } = await withWsdl((_, response) =>
      response.end(BOM + wsdl({ address: other.url })),
    );
    expect([(await search()).total, (await search()).total]).toEqual([1, 1]);
    expect(requests.map(({ url, headers }) => [url, headers.soapaction])).toEqual([
      ['/Her.asmx?WSDL', undefined],
      ['/Her.asmx', '"urn:her#GetTopRecords"'],
      ['/Her.asmx', '"urn:her#GetTopRecords"'],
    ]);
    expect(other.requests).toEqual([]);
  });

  it('has its imports fetched from the configured host, wherever it says they are', async () => {
    const other = await startMock(() => results([]));
    for (const location of [`${other.url}/types.xsd`, 'file:///types.xsd', 'types.xsd']) {
      const types = `<s:schema targetNamespace="urn:imports"><s:import namespace="urn:her" schemaLocation="${location}"/></s:schema>`;
      const { search, calls } = await withWsdl(({ url }, response) =>
        response.end(url === '/types.xsd' ? SCHEMA : wsdl({ types })),
      );
      await search();
      expect(calls[0].howMany).toBe('20');
    }
    expect(other.requests).toEqual([]);
  });

  it('is read once for searches that start together', async () => {
    const { search, requests } = await withWsdl();
    await Promise.all([search(), search(), search()]);
    expect(requests.map(({ method }) => method)).toEqual(['GET', 'POST', 'POST', 'POST']);
  });

  it('may be in the RPC style, where a method with no parameters has no parts', async () => {
    const parts = (name) => METHODS[name].map((part) => `<part name="${part}" type="s:string"/>`).join('');
    const rpc = wsdl({ types: '' })
      .replace(/<part name="parameters" element="tns:(\w+)"\/>/g, (_, name) =>
        name in METHODS ? parts(name) : '<part name="return" type="s:string"/>',
      )
      .replaceAll('style="document"', 'style="rpc"');
    const mock = await startMock(
      ({ method }) => (method.endsWith('GetXsltTemplate') ? '' : results([site(1)])),
      (_, response) => response.end(rpc),
    );
    await (await open(mock.entry)).render('TOP_LEVEL');
    expect(mock.calls).toMatchObject([{ howMany: '20' }, { method: 'tns:GetXsltTemplate' }]);
  });

  it('chooses SOAP 1.2 when that is all there is', async () => {
    const { search, requests } = await withWsdl((_, response) => response.end(wsdl({ soap: 'soap12' })));
    await search();
    expect(requests[1].headers['content-type']).toBe(
      'application/soap+xml; charset=utf-8; action="urn:her#GetTopRecords"',
    );
  });

  it.each(['<html>Maintenance</html>', '', wsdl().slice(0, 900)])(
    'is asked for again after a bad one (%#)',
    async (bad) => {
      const replies = [bad, wsdl()];
      const { search } = await withWsdl((_, response) => response.end(replies.shift()));
      await expect(search()).rejects.toThrow("The provider's service description (WSDL) could not be read.");
      expect((await search()).total).toBe(1);
    },
  );

  it('tells a Heritage Gateway provider from another service', async () => {
    const { entry } = await startMock(() => '');
    const other = await startMock(
      () => '',
      (_, response) => response.end(wsdl().replaceAll('GetTop', 'GetBest')),
    );
    expect(await detect(`${entry.url}?wsdl`, soon())).toEqual({
      protocol: 'heritage-gateway',
      url: entry.url,
    });
    expect(await detect(other.entry.url, soon())).toBeUndefined();
  });
});

describe('a failure', () => {
  const error = (text) => envelope(escape(`<SearchResults><Error>${text}</Error></SearchResults>`));
  const notSoap = 'The provider answered with something other than a SOAP message.';
  const malformed = "The provider's results were not well-formed XML.";
  const fault =
    '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body><s:Fault><faultcode>s:Server</faultcode>' +
    '<faultstring>SqlException at Her.Search() in C:\\her\\Search.cs</faultstring></s:Fault></s:Body></s:Envelope>';

  it.each([
    ['a maintenance page', '<html>Maintenance</html>', notSoap],
    ['an empty body', '', notSoap],
    ['an envelope cut short', named('Mill').slice(0, -30), notSoap],
    ['an empty result', envelope(''), malformed],
    ['results cut short', envelope(escape(results([site(1), site(2)]).slice(0, -40))), malformed],
    [
      'a page inside the envelope',
      envelope(escape('<html><p>Back soon</p></html>')),
      "The provider's reply held neither results nor a count.",
    ],
    ['a fault', fault, 'The provider reported a fault.', { status: 500 }],
    ['a fault with status 200', fault, 'The provider reported a fault.'],
    ['an error page', '<h1>Oops', 'The provider answered with an error (HTTP 500).', { status: 500 }],
    [
      'an error document',
      error('Login failed\n at Her.Search()'),
      'The provider reported an error: Login failed',
    ],
    [
      'no results because of a fault',
      error('No results: timeout'),
      'The provider reported an error: No results: timeout',
    ],
    [
      'no results because of an error',
      error('Database error: no records could be read'),
      'The provider reported an error: Database error: no records could be read',
    ],
    [
      'an oversized reply',
      named('Mill'.repeat(9000)),
      "The provider's reply was larger than the limit of 20000 bytes. The gateway's operator can raise maxReplyBytes.",
      { maxReplyBytes: 20_000 },
    ],
  ])('is never zero hits: %s', async (_, body, message, options) => {
    await expect(replying(body, options)).rejects.toMatchObject({ name: 'ProviderError', message });
  });

  it.each([
    ['No records were found'],
    ['Error: no matching results.'],
    ['Your search did not return any records'],
    ['Could not find any matching records'],
    ['No monuments were found'],
    ['No records found for Failand'],
    ['Dim canlyniadau', { noMatches: '^dim canlyniadau' }],
  ])('is zero hits when it says "%s"', async (text, settings) => {
    expect(await replying(error(text), settings)).toEqual({ total: 0, records: [], last: true });
  });

  it.each([
    '<Error><Code>4</Code><Message>No matches</Message></Error>',
    '<SearchResults><Error message="No matches"/></SearchResults>',
  ])('is zero hits when it is %s', async (document) => {
    expect((await replying(envelope(escape(document)))).total).toBe(0);
  });
});
