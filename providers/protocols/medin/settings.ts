import { z } from 'zod';
import { NO_MATCHES } from '../../families/keyword-search/no-matches.ts';
import { commonSettings, httpUrlSetting, patternSetting } from '../../settings.ts';

const DETAILS = ['brief', 'summary', 'full'] as const;

/** How much of each record a page holds. */
export type Detail = (typeof DETAILS)[number];

export const settings = commonSettings.extend({
  url: httpUrlSetting,
  wsdl: httpUrlSetting.optional(),
  detail: z.enum(DETAILS).optional(),
  /** The format in which to ask for documents, when the user names none. */
  format: z.string().optional(),
  noMatches: patternSetting.default(NO_MATCHES),
});

export type MedinSettings = z.output<typeof settings>;
