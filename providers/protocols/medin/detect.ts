import { textAt } from '../../../core/xml/element.ts';
import { serviceAt } from '../../transport/soap/service-at.ts';
import { serviceAddress } from '../../transport/soap/soap-client.ts';

/** The entry for an address whose WSDL has the Discovery service's operations. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const service = await serviceAt(url, signal);
  if (!service?.operations.has('dosearch') || !service.operations.has('dopresent')) return undefined;
  const title = textAt(service.documents[0], 'documentation');
  return { protocol: 'medin', url: serviceAddress(url), ...(title && { title }) };
}
