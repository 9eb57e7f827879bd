import { z } from 'zod';
import { columnOverrides, crsSetting } from '../../../core/columns/column-mapping.ts';
import { commonSettings, httpUrlSetting } from '../../settings.ts';

export const featureSettings = commonSettings.extend({
  url: httpUrlSetting,
  fields: columnOverrides.optional(),
  /** The system of columns of co-ordinates, and of geometry for which the service names none. */
  crs: crsSetting.optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
  /** False for a service whose text has no accented letters, which can then be asked for less. */
  accents: z.boolean().default(true),
});

export type FeatureSettings = z.output<typeof featureSettings>;
