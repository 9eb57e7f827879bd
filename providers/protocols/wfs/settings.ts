import { z } from 'zod';
import { featureSettings } from '../../families/features/settings.ts';
import { parameterIn } from '../../families/ogc/ows.ts';
import { httpUrlSetting } from '../../settings.ts';

export const VERSIONS = ['2.0.0', '1.1.0'] as const;
export type Version = (typeof VERSIONS)[number];

/** YAML reads 2.0 and 1.1 as numbers. */
const version = z.preprocess(
  (given) => VERSIONS.find((known) => given === parseFloat(known) || given === known.slice(0, 3)) ?? given,
  z.enum(VERSIONS, 'Use 2.0.0 or 1.1.0.'),
);

export const settings = featureSettings
  .extend({
    url: httpUrlSetting.refine(
      (url) => parameterIn(url, /^(filter|featureid|resourceid)$/i) === undefined,
      'Leave out the filter, which each search would replace.',
    ),
    /** It may be left out if the service has only one. */
    typeName: z.string().min(1).optional(),
    version: version.optional(),
    format: z.enum(['geojson', 'gml']).optional(),
    /** The properties that together put the features in one fixed order. */
    sortBy: z.union([z.string().transform((name) => [name]), z.array(z.string())]).optional(),
  })
  .transform((given) => ({
    ...given,
    typeName: given.typeName ?? parameterIn(given.url, /^typenames?$/i),
    version: given.version ?? VERSIONS.find((known) => known === parameterIn(given.url, /^version$/i)),
  }));

export type WfsSettings = z.output<typeof settings>;
