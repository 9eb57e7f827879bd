import { HttpClient } from '../http/http-client.ts';
import { ProviderError } from '../../provider-error.ts';
import { commonSettings, httpUrlSetting } from '../../settings.ts';
import type { SoapService } from './read-wsdl.ts';
import { SoapClient } from './soap-client.ts';

/** The SOAP service at an address that is not yet configured. Undefined when no WSDL is to be had there. */
export async function serviceAt(url: string, signal: AbortSignal): Promise<SoapService | undefined> {
  if (!httpUrlSetting.safeParse(url).success) return undefined;
  const http = new HttpClient(commonSettings.parse({ id: 'candidate', protocol: 'soap' }));
  try {
    return await new SoapClient(http, url).service(signal);
  } catch (error) {
    if (error instanceof ProviderError) return undefined;
    throw error;
  } finally {
    await http.close();
  }
}
