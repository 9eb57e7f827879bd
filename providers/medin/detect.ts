import { textAt } from '../../core/xml/element.ts';
import { HttpClient } from '../http/http-client.ts';
import { ProviderError } from '../provider-error.ts';
import { serviceAddress, SoapClient } from '../soap/soap-client.ts';
import { medinSettings } from './settings.ts';

/** The entry for an address whose WSDL has the Discovery service's operations. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const parsed = medinSettings.safeParse({ id: 'candidate', protocol: 'medin', url });
  if (!parsed.success) return undefined;
  const http = new HttpClient(parsed.data);
  try {
    const { operations, documents } = await new SoapClient(http, url).service(signal);
    if (!operations.has('dosearch') || !operations.has('dopresent')) return undefined;
    const title = textAt(documents[0], 'documentation');
    return { protocol: 'medin', url: serviceAddress(url), ...(title && { title }) };
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await http.close();
  }
}
