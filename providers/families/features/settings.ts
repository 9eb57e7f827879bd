import { z } from 'zod';
import { columnOverrides } from '../../../core/columns/column-mapping.ts';
import { commonSettings, httpUrlSetting } from '../../settings.ts';

export const featureSettings = commonSettings.extend({
  url: httpUrlSetting,
  fields: columnOverrides.optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
  /** False for a service whose text has no accented letters, which can then be asked for less. */
  accents: z.boolean().default(true),
});

export type FeatureSettings = z.output<typeof featureSettings>;
