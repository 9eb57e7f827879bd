import { z } from 'zod';
import { POSITION_ROLES, ROLES } from '../../../core/columns/column-mapping.ts';
import { NO_MATCHES } from '../../families/keyword-search/no-matches.ts';
import { commonSettings, httpUrlSetting, patternSetting } from '../../settings.ts';
import { feedbackTemplate } from './feedback-link.ts';

const elementPath = z
  .string()
  .regex(/^[A-Za-z_][\w.-]*(\/[A-Za-z_][\w.-]*)*$/, 'Give a path below "query", such as where/county.');

/** Where the search message puts what the toolkit's text leaves unnamed. */
const elements = z.strictObject({
  county: elementPath.default('where/county'),
  district: elementPath.default('where/district'),
  parish: elementPath.default('where/parish'),
  surname: elementPath.default('who/surname'),
  singleRecord: elementPath.default('other/uid_search'),
});

export const DEFAULT_ELEMENTS = elements.parse({});

const fields = z
  .partialRecord(z.enum(ROLES), z.string().min(1))
  .refine(
    ({ easting, northing, longitude, latitude }) => !easting === !northing && !longitude === !latitude,
    'Give easting with northing, and longitude with latitude.',
  )
  .refine(
    (paths) => !paths.precision || POSITION_ROLES.some((role) => paths[role]),
    'With precision, give the position too.',
  );

export const settings = commonSettings.extend({
  url: httpUrlSetting.optional(),
  wsdl: httpUrlSetting.optional(),
  resource: z.string().optional(),
  resourceId: z.int32().nonnegative().default(1),
  fields: fields.optional(),
  noMatches: patternSetting.default(NO_MATCHES),
  elements: elements.prefault({}),
  datum: z.enum(['OSGB36', 'WGS84']).default('OSGB36'),
  anyRange: z.boolean().optional(),
  listsAll: z.boolean().optional(),
  expandsTerms: z.boolean().optional(),
  maxTerms: z.int().positive().optional(),
  listedBuildings: z.boolean().optional(),
  uidSearch: z.boolean().optional(),
  feedback: z
    .string()
    .refine(feedbackTemplate, 'Expected an email address, or a web address with {uid} in it.')
    .optional(),
  stylesheetTimeoutMs: z.int().positive().default(5000),
});

export type HeritageGatewaySettings = z.output<typeof settings>;
