// Z39.50 and SRU both search the indexes of a remote server, the target, with boolean queries. This folder is
// what they share. An access point is something to search by, such as a title, and this file maps each to the
// indexes that a target has for it.
import { z } from 'zod';
import type { Box } from '../../../core/geo/box.ts';
import type { Periods } from '../../../core/time/periods.ts';

/** The access points whose indexes hold words. */
export const WORD_POINTS = [
  'any',
  'title',
  'subject',
  'author',
  'who',
  'what',
  'place',
  'period',
  'uid',
] as const;

/** What an index may be used for. docs/protocols/z3950.md says what each should hold. */
export const ACCESS_POINTS = [
  ...WORD_POINTS,
  'startYear',
  'endYear',
  'easting',
  'northing',
  'srs',
  'box',
  'all',
] as const;

export type AccessPoint = (typeof ACCESS_POINTS)[number];

/** For each access point, indexes of which any one may match. An empty list means that there is none. */
export type Indexes<Index> = Readonly<Partial<Record<AccessPoint, readonly Index[]>>>;

/** The indexes of one target, and what is needed to write search terms for them. */
export interface TargetIndexes<Index = unknown> {
  /** What the operator has stated. */
  readonly stated: Indexes<Index>;
  /** What such catalogues usually have. */
  readonly assumed: Indexes<Index>;
  /** The system of `easting` and `northing`, and how many of their units make a metre or a degree. */
  readonly crs: Box['crs'];
  readonly scale: number;
  readonly periods: Periods;
}

export function indexesFor<Index>(
  { stated, assumed }: TargetIndexes<Index>,
  point: AccessPoint,
): readonly Index[] {
  return stated[point] ?? assumed[point] ?? [];
}

export function has(targetIndexes: TargetIndexes, point: AccessPoint): boolean {
  return indexesFor(targetIndexes, point).length > 0;
}

export function isStated({ stated }: TargetIndexes, point: AccessPoint): boolean {
  return Boolean(stated[point]?.length);
}

export const coordinateSettings = {
  crs: z.enum(['BRITISH_GRID', 'IRISH_GRID', 'WGS84']).default('BRITISH_GRID'),
  scale: z.number().positive().default(1),
};

/** The setting that maps access points to indexes: one, a list, or false for none. */
export function indexesSetting<Index>(index: z.ZodType<Index>): z.ZodType<Indexes<Index>> {
  const asList = (value: unknown): unknown => (value === false ? [] : [value].flat());
  const paired = (a: AccessPoint, b: AccessPoint) => (indexes: Indexes<Index>) =>
    !indexes[a]?.length === !indexes[b]?.length;
  return z
    .partialRecord(z.enum(ACCESS_POINTS), z.preprocess(asList, z.array(index)))
    .refine(paired('easting', 'northing'), 'Give both easting and northing.')
    .refine(paired('startYear', 'endYear'), 'Give both startYear and endYear.')
    .default({});
}
