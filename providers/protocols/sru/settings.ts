import { z } from 'zod';
import { commonSettings, httpUrlSetting, textSetting } from '../../settings.ts';
import { coordinateSettings, indexesSetting } from '../../families/bibliographic/access-points.ts';

const VERSIONS = ['1.1', '1.2', '2.0'] as const;
export type Version = (typeof VERSIONS)[number];

const index = z.string().regex(/^[\w.-]+$/, 'Expected the name of a CQL index, such as dc.title.');

export const settings = commonSettings.extend({
  url: httpUrlSetting,
  // YAML reads 2.0 as the number 2.
  version: z
    .preprocess((value) => (typeof value === 'number' ? value.toFixed(1) : value), z.enum(VERSIONS))
    .optional(),
  recordSchema: textSetting.optional(),
  indexes: indexesSetting(index),
  ...coordinateSettings,
});

export type SruSettings = z.output<typeof settings>;
