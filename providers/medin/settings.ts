import { z } from 'zod';
import { commonSettings, httpUrlSetting, patternSetting } from '../settings.ts';

const DETAILS = ['brief', 'summary', 'full'] as const;

/** How much of each record a page holds. */
export type Detail = (typeof DETAILS)[number];

/** A false Status may only mean that nothing was found. A message that also tells of a fault is a fault. */
const NO_MATCHES =
  '^(?!.*(exception|error|time.?out|timed out|unavailable|connect|denied))' +
  '.*(\\bno (\\w+ )?(results|hits|matches|records?|documents?)\\b|\\bnot (be )?found|\\bany documents)';

export const medinSettings = commonSettings.extend({
  url: httpUrlSetting,
  wsdl: httpUrlSetting.optional(),
  detail: z.enum(DETAILS).optional(),
  /** The format in which to ask for documents, when the user names none. */
  format: z.string().optional(),
  noMatches: patternSetting.prefault(NO_MATCHES),
});

export type MedinSettings = z.output<typeof medinSettings>;
