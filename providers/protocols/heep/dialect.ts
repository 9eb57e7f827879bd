import { z } from 'zod';
import { localName } from '../../../core/xml/element.ts';
import { NO_MATCHES } from '../../families/keyword-search/no-matches.ts';
import type { Declaration } from '../../formats/declaration.ts';
import { patternSetting } from '../../settings.ts';

const RECORD = '/monuments/monument';
const CHARACTER = `${RECORD}/characters/character`;

/** Null says that the service has no such thing. */
const name = z.string().min(1).nullable();
const names = z.array(z.string().min(1)).min(1);

/** Everything that the capabilities chapter leaves unsaid. A provider's settings may change any of it. */
const dialectSchema = z.strictObject({
  /** The record schema to ask for. */
  schema: z.string(),
  /** The `start` of the first record. */
  firstRecord: z.union([z.literal(0), z.literal(1)]),
  /** Whether gzip is asked for in the Accept header, in a `format` element or not at all. */
  gzip: z.enum(['header', 'element', 'never']),
  /** The parameter of a spatial query. */
  box: z.string().regex(/\{minx\}/, 'Use {minx}, {miny}, {maxx}, {maxy} and, if wanted, {srs}.'),
  /** A request with no queries finds every record. */
  listsAll: z.boolean(),
  /** A `queryset` may hold others, and takes `logic="or"` and `logic="not"`. Otherwise all queries must hold. */
  nests: z.boolean(),
  /** Operators mean just what the gateway means, so that it need not check the records. */
  exact: z.boolean(),
  /** In a span of years, `>` or `<` marks an end as a period's. */
  marksPeriodEnds: z.boolean(),
  /** Credentials unlock more even where they are not demanded. */
  optionalAuth: z.boolean(),
  /** The elements or attributes that may hold a summary's count, and the most that will be handed over. */
  countNames: names,
  limitNames: names,
  exceptionNames: names,
  /** What an exception says when it only means that nothing matched. */
  noMatches: patternSetting,
  operators: z.strictObject({
    contains: name,
    equals: name,
    overlaps: name,
    within: name,
    allWords: name,
    anyWord: name,
    phrase: name,
    oneOf: name,
    startsWith: name,
  }),
  /** XPaths into a record. */
  objects: z.strictObject({
    /** What to ask for besides the service's default fields. */
    record: name,
    any: name,
    uid: name,
    title: name,
    type: name,
    place: name,
    who: name,
    location: name,
    years: name,
    grade: name,
    listed: name,
  }),
});

export type Dialect = z.output<typeof dialectSchema>;

export const dialectSetting = dialectSchema
  .extend({
    operators: dialectSchema.shape.operators.partial(),
    objects: dialectSchema.shape.objects.partial(),
  })
  .partial();

/** Plain guesses, for a service of which nothing is known. */
const PLAIN_DIALECT: Dialect = {
  schema: 'MIDAS',
  firstRecord: 1,
  gzip: 'header',
  box: '{minx},{miny},{maxx},{maxy},{srs}',
  listsAll: true,
  nests: false,
  exact: false,
  marksPeriodEnds: false,
  optionalAuth: false,
  countNames: [
    'count',
    'total',
    'hits',
    'matches',
    'totalRecords',
    'totalResults',
    'totalCount',
    'totalHits',
    'recordCount',
    'resultCount',
    'hitCount',
    'numberOfRecords',
    'numberOfResults',
    'numRecords',
    'numberMatched',
  ],
  limitNames: ['available'],
  exceptionNames: ['FISHXML_Exception', 'exception', 'ServiceException', 'error'],
  noMatches: NO_MATCHES,
  operators: {
    contains: 'contains',
    equals: 'equals',
    overlaps: 'overlaps',
    within: null,
    allWords: null,
    anyWord: null,
    phrase: null,
    oneOf: null,
    startsWith: null,
  },
  objects: {
    record: RECORD,
    any: RECORD,
    uid: `${RECORD}/appellation/identifier`,
    title: `${RECORD}/appellation/name`,
    type: `${CHARACTER}/type/monumenttype`,
    place: `${CHARACTER}/spatial/place`,
    who: `${RECORD}/actors/actor/appellation/name`,
    location: `${CHARACTER}/spatial/geometry`,
    // Comparing years would miss the records that are dated only by the name of a period.
    years: null,
    grade: `${RECORD}/designations/designation/grade`,
    listed: `${RECORD}/designations/designation/date`,
  },
};

/** The name by which the toolkit's server announces its dialect, in a `vendor` element of its capabilities. */
export const TOOLKIT_VENDOR = 'Lychgate/1';

export const TOOLKIT_DIALECT: Dialect = {
  ...PLAIN_DIALECT,
  nests: true,
  exact: true,
  marksPeriodEnds: true,
  optionalAuth: true,
  operators: {
    ...PLAIN_DIALECT.operators,
    within: 'within',
    allWords: 'allWords',
    anyWord: 'anyWord',
    phrase: 'phrase',
    oneOf: 'oneOf',
    startsWith: 'startsWith',
  },
  objects: { ...PLAIN_DIALECT.objects, years: `${CHARACTER}/type/temporal/span` },
};

/** A toolkit that declares no holdings takes every year for a period's end, so would lose matches of typed years. */
const UNDECLARED_TOOLKIT_DIALECT: Dialect = { ...TOOLKIT_DIALECT, objects: PLAIN_DIALECT.objects };

export function dialectOf(
  service: { readonly vendor?: string; readonly declaration?: Declaration } | undefined,
  changes: z.output<typeof dialectSetting> = {},
): Dialect {
  const toolkit = service?.declaration ? TOOLKIT_DIALECT : UNDECLARED_TOOLKIT_DIALECT;
  const base = service?.vendor === TOOLKIT_VENDOR ? toolkit : PLAIN_DIALECT;
  return {
    ...base,
    ...changes,
    operators: { ...base.operators, ...changes.operators },
    objects: { ...base.objects, ...changes.objects },
  };
}

/** An XPath as its local names in lower case, without predicates, for comparing with another. */
export function stepsOf(path: string): string[] {
  return path
    .replace(/\[[^[\]]*\]/g, '')
    .split('/')
    .filter((step) => step !== '' && step !== '*')
    .map(localName);
}
