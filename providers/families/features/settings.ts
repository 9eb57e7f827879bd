import { z } from 'zod';
import { columnOverrides, crsSetting } from '../../../core/columns/column-mapping.ts';
import { REGISTERS } from '../../../core/columns/registers.ts';
import { commonSettings, httpUrlSetting, textSetting } from '../../settings.ts';

const SCHEMES = REGISTERS.map(({ name }) => name);

export const featureSettings = commonSettings.extend({
  url: httpUrlSetting,
  fields: columnOverrides.optional(),
  /** Where to link a record whose row has no address. `{COLUMN}` stands for one of its cells. */
  link: z
    .string()
    .regex(/^https?:\/\/[^/{}]+\//, 'Write it as https://example.org/site/{COLUMN}.')
    .optional(),
  /** The column that holds each national register's numbers, where its name does not show that. */
  numbers: z.partialRecord(z.enum(SCHEMES), textSetting).optional(),
  /** A row with this value in this column has no true position, whatever its geometry says. */
  unlocated: z.record(z.string(), textSetting).optional(),
  /** Words that stand for an empty cell. */
  blanks: z.array(textSetting).optional(),
  /** What parts one type or period from the next, besides commas, semicolons and bars. */
  termSeparator: z.string().min(1).optional(),
  /** One record may take several rows, although the first rows may not show it. */
  severalRows: z.boolean().optional(),
  /** A column that is named in these settings and has gone is reported, and is not an error. */
  allowDrift: z.boolean().optional(),
  /** Named columns that need not be there. */
  optionalColumns: z.array(textSetting).optional(),
  /** The system of columns of co-ordinates, and of geometry for which the service names none. */
  crs: crsSetting.optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),
  /** False for a service whose text has no accented letters, which can then be asked for less. */
  accents: z.boolean().default(true),
});

export type FeatureSettings = z.output<typeof featureSettings>;
