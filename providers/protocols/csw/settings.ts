import { z } from 'zod';
import { commonSettings, httpUrlSetting } from '../../settings.ts';

export const settings = commonSettings.extend({
  url: httpUrlSetting,
  /** By default ISO 19139, if the catalogue gives every record in it. */
  recordSchema: z.enum(['iso', 'dc']).optional(),
  /** False for a catalogue whose text has no accented letters, which can then be asked for less. */
  accents: z.boolean().default(true),
});

export type CswSettings = z.output<typeof settings>;
export type RecordSchema = NonNullable<CswSettings['recordSchema']>;
