import { attribute, select, textAt, type XmlElement } from '../../../core/xml/element.ts';
import { SMALL_XML } from '../../../core/xml/limits.ts';
import { XmlError } from '../../../core/xml/parse-xml.ts';
import { ProviderError } from '../../provider-error.ts';
import type { HttpClient } from '../../transport/http/http-client.ts';
import { readXml } from '../../transport/read-xml.ts';
import { baseAddress } from './messages.ts';

/** The server's account of itself. Undefined if the address gives no SRU response. */
export async function fetchExplain(
  url: string,
  http: HttpClient,
  signal: AbortSignal,
): Promise<XmlElement | undefined> {
  const request = baseAddress(url);
  request.searchParams.set('operation', 'explain');
  request.searchParams.set('version', '1.2');
  try {
    const reply = await http.send({ url: request }, signal);
    const response = await readXml(await reply.readText(), SMALL_XML, signal);
    return response.name === 'explainresponse' || response.name === 'searchretrieveresponse'
      ? response
      : undefined;
  } catch (error) {
    if (error instanceof ProviderError || error instanceof XmlError) return undefined;
    throw error;
  }
}

/** The first index listed under a name in any context set, such as alma.title. */
export function listedIndex(explain: XmlElement | undefined, wanted: RegExp): string | undefined {
  const name = select(explain, '//indexInfo/index/map/name').find((each) => wanted.test(textAt(each) ?? ''));
  const index = [attribute(name, 'set'), textAt(name)].filter(Boolean).join('.');
  return /^[\w.-]+$/.test(index) ? index : undefined;
}
