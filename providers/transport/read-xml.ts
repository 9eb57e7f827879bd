import { giveWay, inSlices } from '../../core/steps.ts';
import type { XmlElement } from '../../core/xml/element.ts';
import type { XmlLimits } from '../../core/xml/limits.ts';
import { parseXmlInSteps, XmlTooLarge } from '../../core/xml/parse-xml.ts';
import { ReplyTooLarge } from '../provider-error.ts';

/**
 * Parses a provider's XML in slices.
 * @throws XmlError when it is malformed, and ReplyTooLarge when it is past a limit.
 */
export async function readXml(text: string, limits: XmlLimits, signal: AbortSignal): Promise<XmlElement> {
  try {
    const root = await inSlices(parseXmlInSteps(text, limits), signal);
    await giveWay(signal);
    return root;
  } catch (error) {
    throw error instanceof XmlTooLarge ? ReplyTooLarge.having(error.excess) : error;
  }
}
