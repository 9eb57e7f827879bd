// A position that is given only to a grid square is matched by the square's centre. So a site can be in the area of
// a search while its record is not found. This counts such records, so that the answer can say that there may be more.
// It uses only what the provider serves, so it tells nothing more of where a blurred site lies.
import { randomUUID } from 'node:crypto';
import { encloses, padded } from '../../../core/geo/box.ts';
import { NEAR_BRITAIN } from '../../../core/geo/location.ts';
import { areaShape, enclosingBox, type Shape } from '../../../core/geo/shape.ts';
import { pacedFilter } from '../../../core/pace.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import { matcher } from '../../../core/query/matcher.ts';
import { conjunctsOf, type AreaCriterion, type Query } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { counted, figures } from '../../../core/text/counted.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import type { Capabilities } from '../../../providers/provider.ts';
import type { Source } from '../call/source.ts';
import { plan } from '../plan/plan.ts';
import type { Question } from '../plan/question.ts';

/** The count is made before the provider's answer is given, so there is a limit to the records read for it. */
const MOST_READ = 5000;
/** A square that only shares an edge with the area does not reach into it. */
const EDGE_METRES = 0.5;

/** The records around an area. They are not `whole` if there were too many to read, or a call failed. */
export interface Rim {
  readonly records: readonly HeritageRecord[];
  readonly whole: boolean;
}

/**
 * A sentence that says how many more records may lie in a search's area. Undefined when none may.
 * @param precision the side of the largest square that one of the provider's positions stands for.
 */
export async function nearMissCaveat(
  query: Query,
  precision: number,
  readRim: (rim: Query) => Promise<Rim>,
): Promise<string | undefined> {
  const spatial = conjunctsOf(query).filter(asksForAnArea);
  if (precision <= 1 || spatial.length === 0) return undefined;

  // Ask for the rim around the area. The rest of the search applies there too.
  const wider = widened(query, precision);
  const [only] = spatial;
  const rim = spatial.length === 1 && only?.kind === 'area' ? allOf([wider, not(only)]) : wider;
  const { records, whole } = await readRim(rim);

  const isFound = matcher(allOf(spatial));
  const reachesArea = matcher(withAreas(allOf(spatial), (area) => ({ ...area, relation: 'OVERLAPS' })));
  const missed = await pacedFilter(records, (record) => {
    const square = asSquare(record);
    return square !== undefined && !isFound(record) && reachesArea(square);
  });

  const count = new Set(missed.map(({ uid }) => uid)).size;
  if (count === 0) {
    return whole
      ? undefined
      : `Some of its positions are given only to ${figures(precision)} m, so more records may lie in the area.`;
  }
  const coarsest = missed.reduce((most, { location }) => Math.max(most, location?.precision ?? 0), 0);
  const squares =
    count === 1 ? 'its position is given only as a square' : 'their positions are given only as squares';
  return `${whole ? '' : 'At least '}${counted(count, 'more record')} may lie in the area: ${squares} of up to ${figures(coarsest)} m, reaching into it.`;
}

/** The side of the largest square that a provider's positions stand for, by its own account or by its records. */
export function precisionOf(source: Source, { visitor }: Question, { precision = 0 }: Capabilities): number {
  return Math.max(precision, source.evidence(visitor.level).precision);
}

/** The query with each area grown to hold the centre of every square of this side that reaches it. */
export function widened(query: Query, precision: number): Query {
  if (precision <= 1) return query;
  const halfDiagonal = Math.ceil(precision * Math.SQRT1_2);
  return withAreas(query, ({ shape }) => ({
    kind: 'area',
    shape: grown(shape, halfDiagonal),
    relation: 'OVERLAPS',
  }));
}

function grown(shape: Shape, metres: number): Shape {
  if (shape.type === 'circle') return { ...shape, metres: shape.metres + metres };
  if (shape.type === 'area' && shape.box.crs !== 'WGS84') {
    return areaShape(shape.geometry, shape.bufferMetres + metres);
  }
  const box = enclosingBox(shape, shape.box.crs === 'IRISH_GRID' ? 'IRISH_GRID' : 'BRITISH_GRID');
  // Far from Britain there is no grid, so an area that reaches there is left as it is.
  const isOnGrid = shape.box.crs !== 'WGS84' || encloses(NEAR_BRITAIN, shape.box);
  return box && isOnGrid ? { type: 'box', box: padded(box, metres) } : shape;
}

/** Changes each area that a record is asked to lie in. */
function withAreas(query: Query, change: (area: AreaCriterion) => Query): Query {
  if (!asksForAnArea(query)) return query;
  if (query.kind === 'and') return allOf(query.parts.map((part) => withAreas(part, change)));
  if (query.kind === 'or') return anyOf(query.parts.map((part) => withAreas(part, change)));
  return query.kind === 'area' ? change(query) : query;
}

/** Whether a record may be asked to lie in some area. */
export function asksForAnArea(query: Query): boolean {
  if (query.kind === 'and' || query.kind === 'or') return query.parts.some(asksForAnArea);
  return query.kind === 'area' && query.relation !== 'DOES_NOT_OVERLAP';
}

/** The record with its square as its extent. Undefined if its position is exact, or it has an extent of its own. */
function asSquare(record: HeritageRecord): HeritageRecord | undefined {
  const { easting, northing, precision = 0 } = record.location ?? {};
  if (record.bounds || precision <= 1 || easting === undefined || northing === undefined) return undefined;
  const centre = {
    minX: easting,
    minY: northing,
    maxX: easting,
    maxY: northing,
    crs: 'BRITISH_GRID',
  } as const;
  return { ...record, bounds: padded(centre, precision / 2 - EDGE_METRES) };
}

/** Asks a live provider for the records of a rim. */
export async function askForRim(
  source: Source,
  { visitor }: Question,
  rim: Query,
  capabilities: Capabilities,
): Promise<Rim> {
  const { requests, skip } = plan(rim, capabilities);
  if (skip) return { records: [], whole: false };
  const records: HeritageRecord[] = [];
  const count = source.bulkPageSize(capabilities);
  const deadline = Date.now() + source.settings.timeoutMs;
  let allowance = Math.min(MOST_READ, source.settings.fetchLimit);
  try {
    for (const { send: query, filter } of requests) {
      const request = { query, filter, visitor, token: randomUUID(), count };
      let offset = 0;
      let cursor: string | undefined;
      while (true) {
        const page = await source.search({ ...request, offset, cursor }, deadline);
        const read = page.records.length + (page.unreadable ?? 0);
        records.push(...(await pacedFilter(page.records, matcher(filter))));
        offset += read;
        allowance -= read;
        cursor = page.cursor;
        if (page.last || read === 0 || offset >= (page.total ?? Infinity)) break;
        const unread = (page.total ?? offset + 1) - offset;
        if (unread > allowance || offset >= (page.limit ?? Infinity)) return { records, whole: false };
      }
    }
    return { records, whole: true };
  } catch (error) {
    if (error instanceof ProviderError) return { records, whole: false };
    throw error;
  }
}
