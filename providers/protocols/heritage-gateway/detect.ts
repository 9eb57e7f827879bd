import { serviceAt } from '../../transport/soap/service-at.ts';
import { serviceAddress } from '../../transport/soap/soap-client.ts';

/** The entry for an address whose WSDL has the toolkit's search methods. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const operations = (await serviceAt(url, signal))?.operations;
  const isProvider = operations?.has('gettoprecords') && operations.has('getsummaryresults');
  return isProvider ? { protocol: 'heritage-gateway', url: serviceAddress(url) } : undefined;
}
