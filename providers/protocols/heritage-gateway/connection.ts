import { inSlices } from '../../../core/steps.ts';
import { rawText, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { writeXmlInSteps } from '../../../core/xml/write-xml.ts';
import { ProviderError, ReplyTooLarge } from '../../provider-error.ts';
import type { SoapClient } from '../../transport/soap/soap-client.ts';
import type { HeritageGatewayOperationName } from './messages/operations.ts';

/** Escaping can make a text six times longer than it came. */
const MAX_WRITTEN_CHARACTERS = 48 * 1024 * 1024;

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
  const result = selectOne(reply, '*') ?? reply;
  // A method declared to return an XML node, not a string, sends its document as elements.
  const document = selectOne(result, '*');
  return document ? documentText(document, signal) : rawText(result);
}

/** A provider's parsed document as text again. */
export async function documentText(document: XmlElement, signal: AbortSignal): Promise<string> {
  const text = await inSlices(writeXmlInSteps(document, MAX_WRITTEN_CHARACTERS), signal);
  if (text === undefined) throw ReplyTooLarge.having('too many characters that need escaping');
  return text;
}
