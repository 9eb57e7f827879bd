import { attribute, select, textAt, type XmlElement } from '../../../core/xml/element.ts';
import { parseXml, XmlError } from '../../../core/xml/parse-xml.ts';
import { HttpClient } from '../../transport/http/http-client.ts';
import { ProviderError } from '../../provider-error.ts';
import { baseAddress } from './messages.ts';
import { settings } from './settings.ts';

/** The record schemas that can be read, by their identifiers, richest first. */
const READABLE = [/midas/i, /marcxml|MARC21\/slim/i, /\/dc-v1\.1$|oai_dc/i];

/** Asks for the server's Explain record, which may also give its title and a schema that can be read. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const parsed = settings.safeParse({ id: 'candidate', protocol: 'sru', url });
  if (!parsed.success) return undefined;
  const request = baseAddress(url);
  const entry = { protocol: 'sru', url: request.href };
  request.searchParams.set('operation', 'explain');
  request.searchParams.set('version', '1.2');

  const http = new HttpClient(parsed.data);
  try {
    const response = parseXml((await http.send({ url: request }, signal)).text());
    if (response.name !== 'explainresponse' && response.name !== 'searchretrieveresponse') return undefined;
    const title = textAt(response, '//databaseInfo/title');
    const recordSchema = readableSchema(response);
    return { ...entry, ...(title && { title }), ...(recordSchema && { recordSchema }) };
  } catch (error) {
    if (error instanceof ProviderError || error instanceof XmlError) return undefined;
    throw error;
  } finally {
    await http.close();
  }
}

function readableSchema(explain: XmlElement): string | undefined {
  const schemas = select(explain, '//schemaInfo/schema').filter(
    (each) => attribute(each, 'retrieve') !== 'false',
  );
  const [best] = READABLE.flatMap((pattern) =>
    schemas.filter((each) => pattern.test(attribute(each, 'identifier') ?? '')),
  );
  return attribute(best, 'name') ?? attribute(best, 'identifier');
}
