import { HttpClient } from '../http/http-client.ts';
import { ProviderError } from '../provider-error.ts';
import { commonSettings } from '../settings.ts';
import { serviceAddress, SoapClient } from '../soap/soap-client.ts';

/** The entry for an address whose WSDL has the toolkit's search methods. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  if (!/^https?:/i.test(url)) return undefined;
  const protocol = 'heritage-gateway';
  const http = new HttpClient(commonSettings.parse({ id: 'new', protocol }));
  try {
    const { operations } = await new SoapClient(http, url).service(signal);
    const isProvider = operations.has('gettoprecords') && operations.has('getsummaryresults');
    return isProvider ? { protocol, url: serviceAddress(url) } : undefined;
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await http.close();
  }
}
