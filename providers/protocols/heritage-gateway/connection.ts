import { elementsOf, rawText } from '../../../core/xml/element.ts';
import { writeXml } from '../../../core/xml/write-xml.ts';
import { ProviderError } from '../../provider-error.ts';
import type { SoapClient } from '../../transport/soap/soap-client.ts';
import type { HeritageGatewayOperationName } from './messages/operations.ts';

/** Calls a web method with its arguments in the toolkit's order, and gives the XML that it returns as text. */
export async function callMethod(
  soap: SoapClient,
  name: HeritageGatewayOperationName,
  values: readonly (string | number)[],
  signal: AbortSignal,
): Promise<string> {
  const { parameters } = await soap.operation(name, signal);
  if (parameters.length !== values.length) {
    throw new ProviderError(
      `The provider's ${name} takes ${parameters.length} parameters, where the protocol has ${values.length}.`,
    );
  }
  const args = Object.fromEntries(parameters.map((parameter, index) => [parameter, values[index]]));
  const reply = await soap.call(name, args, signal);
  const result = elementsOf(reply)[0] ?? reply;
  // A method declared to return an XML node, not a string, sends its document as elements.
  const [document] = elementsOf(result);
  return document ? writeXml(document) : rawText(result);
}
