import { z } from 'zod';
import { commonSettings, httpUrlSetting, textSetting } from '../../settings.ts';
import { dialectSetting } from './dialect.ts';

const login = z.strictObject({ username: textSetting, password: textSetting }).optional();

export const settings = commonSettings.extend({
  url: httpUrlSetting,
  /** The title of the one dataset to search. By default all are. */
  dataset: textSetting.optional(),
  /** For an operation whose user name and password are not the provider's usual ones. */
  credentials: z.strictObject({ getCap: login, getQuerySummary: login, getData: login }).default({}),
  dialect: dialectSetting.optional(),
});

export type HeepSettings = z.output<typeof settings>;
