import { giveWay, inSlices } from '../../core/steps.ts';
import type { XmlElement } from '../../core/xml/element.ts';
import { SMALL_XML, type XmlLimits } from '../../core/xml/limits.ts';
import { parseXmlInSteps, XmlTooLarge } from '../../core/xml/parse-xml.ts';
import { ReplyTooLarge } from '../provider-error.ts';

export interface ReplyLimits extends XmlLimits {
  /** What an error calls a reply that is past them. */
  readonly subject?: string;
}

/** The limits for a reply that is read in one step, such as a "capabilities document". */
export function smallReply(subject: string): ReplyLimits {
  return { ...SMALL_XML, subject };
}

/**
 * Parses a provider's XML in slices.
 * @throws XmlError when it is malformed, and ReplyTooLarge when it is past a limit.
 */
export async function readXml(text: string, limits: ReplyLimits, signal: AbortSignal): Promise<XmlElement> {
  try {
    const root = await inSlices(parseXmlInSteps(text, limits), signal);
    await giveWay(signal);
    return root;
  } catch (error) {
    throw error instanceof XmlTooLarge ? ReplyTooLarge.having(error.excess, limits.subject) : error;
  }
}
