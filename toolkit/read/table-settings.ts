import { z } from 'zod';
import { columnNames, columnOverrides, crsSetting } from '../../core/columns/column-mapping.ts';
import { isCharset } from '../../core/text/decode.ts';
import { textSetting } from '../../providers/settings.ts';

const cellValue = z.union([z.string(), z.number(), z.boolean()]).transform(String);

/** `{ Sensitive: yes, Type: [Hoard, Burial] }` picks each row that has any of those values. */
const rowCondition = z
  .record(
    z.string(),
    z.union(
      [cellValue.transform((value) => [value]), z.array(cellValue).min(1)],
      'Expected a value or a list of values.',
    ),
  )
  .refine((condition) => Object.keys(condition).length > 0, 'Name a column and its value.');

const metres = z.int('Expected whole metres, such as 1000.').min(10).max(100_000);

/** What a mapping file holds. */
export const tableSettings = z.strictObject({
  /** A file without one is of version 1, which keeps the ids that its records were first published under. */
  version: z.literal([1, 2], 'Expected 1 or 2. A later version needs a later Lychgate.').optional(),
  title: textSetting.optional(),
  description: z.string().optional(),
  rights: z.string().optional(),
  contact: z
    .string()
    .regex(/^(https?:\/\/\S+|[^\s@]+@[^\s@]+)$/, 'Expected an email address or a web address.')
    .optional(),

  charset: z.string().refine(isCharset, 'Name a character set, such as windows-1252 or cp850.').optional(),
  separator: z
    .string()
    .min(1)
    .transform((text) => (/^(tab|\\t)$/.test(text) ? '\t' : text))
    .optional(),
  headerRow: z.int().positive().optional(),
  sheet: textSetting.optional(),

  fields: columnOverrides.optional(),
  crs: crsSetting.optional(),
  dateOrder: z.enum(['day-first', 'month-first']).optional(),

  hide: columnNames.optional(),
  recordLimit: z.int().positive().optional(),
  registeredOnly: z
    .strictObject({ columns: columnNames.optional(), where: rowCondition.optional() })
    .optional(),
  blur: z
    .preprocess(
      (given) => (typeof given === 'object' ? given : { metres: given }),
      z.strictObject({ metres, where: rowCondition.optional(), allow: columnNames.optional() }),
    )
    .optional(),
});

export type TableSettings = z.output<typeof tableSettings>;
export type RowCondition = z.output<typeof rowCondition>;
