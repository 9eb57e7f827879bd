// What a configuration entry for an OAI-PMH repository may hold.
import { z } from 'zod';
import { parameterIn } from '../../families/ogc/ows.ts';
import { alwaysHarvested, commonSettings, httpUrlSetting, textSetting } from '../../settings.ts';

const SET_HELP = "Give a set's setSpec, such as marine:surveys, or a list of them.";
const setSpec = textSetting.pipe(z.string().regex(/\S/, SET_HELP));

export const settings = commonSettings
  .extend({
    url: httpUrlSetting,
    /** By default the whole repository. */
    set: z.union([setSpec, z.array(setSpec).min(1, SET_HELP)], SET_HELP).optional(),
    /** By default the richest format that the repository offers. */
    metadataPrefix: z.string().min(1).optional(),
    harvest: alwaysHarvested,
  })
  // An address that was copied from a browser may name a set and a format.
  .transform((entry) => ({
    ...entry,
    set: entry.set ?? parameterIn(entry.url, /^set$/i),
    metadataPrefix: entry.metadataPrefix ?? parameterIn(entry.url, /^metadataPrefix$/i),
  }));

export type OaiSettings = z.output<typeof settings>;
