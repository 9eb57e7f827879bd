// Writes a query as a filter that finds all its matches, and usually more. Catalogues differ too much in what
// their indexes hold for any filter to be exact, so the gateway always checks the records.
import { padded, type Box } from '../../../core/geo/box.ts';
import { enclosingBox } from '../../../core/geo/shape.ts';
import type { DateCriterion, Query, TextMatch } from '../../../core/query/query.ts';
import { placeSpellings } from '../../../core/text/place-key.ts';
import type { Condition } from '../../families/features/syntax.ts';
import { wordPatterns } from '../../families/features/word-patterns.ts';
import { broadestLabels } from '../../families/keyword-search/broadest-labels.ts';
import type { BoxSystem } from '../../families/ogc/axis-order.ts';
import { ANY_RECORD, asCondition, eitherOf, type Clauses } from './clauses.ts';
import { FILTER, IDENTIFIER } from './messages.ts';

/** The filters that a catalogue has been seen to answer. */
export interface Abilities {
  readonly uids?: boolean;
  /** `wildcards` if one may stand for a letter within a word, which is how accents are allowed for. */
  readonly words?: 'wildcards' | 'plain';
  readonly boxes?: BoxSystem;
  readonly dates?: readonly DateIndex[];
  /** Where nothing has shown that each of a record's boxes, or each of its periods, is indexed. */
  readonly mayMiss?: { readonly boxes: boolean; readonly periods: boolean };
}

/** The properties that hold the first and last day of one kind of date. */
export interface DateIndex {
  readonly target: DateCriterion['target'];
  readonly first: string;
  readonly last: string;
}

/** A catalogue may round the boxes that it stores to two decimal places. */
const BOX_MARGIN_DEGREES = 0.01;
/** SQL Server refuses dates before 1753. These leave room for the year on either side. */
const SAFE_YEARS = { first: 1755, last: 9997 };

export function conditionFor(query: Query, abilities: Abilities): Condition {
  return asCondition(clausesFor(query, abilities));
}

function clausesFor(query: Query, abilities: Abilities): Clauses {
  const forAnyName = (names: readonly string[]): Clauses =>
    eitherOf(names.map((name) => wordClauses(name, 'ALL', abilities)));
  switch (query.kind) {
    case 'and':
      return query.parts.flatMap((part) => clausesFor(part, abilities));
    case 'or':
      return eitherOf(query.parts.map((part) => clausesFor(part, abilities)));
    case 'text':
      return wordClauses(query.text, query.match, abilities);
    case 'terms':
      return forAnyName(broadestLabels(query));
    case 'admin':
      // With a boundary, a record can match without naming the place.
      return query.boundary ? ANY_RECORD : forAnyName(placeSpellings(query.name));
    case 'uid':
      return abilities.uids ? [[FILTER.compare(IDENTIFIER, '=', FILTER.text(query.uid))]] : ANY_RECORD;
    case 'area': {
      const box = query.relation === 'DOES_NOT_OVERLAP' ? undefined : enclosingBox(query.shape, 'WGS84');
      if (!box || !abilities.boxes) return ANY_RECORD;
      return [[FILTER.touches('ows:BoundingBox', withMargin(box), abilities.boxes)]];
    }
    case 'date':
      return dateClauses(query, abilities);
    default:
      return ANY_RECORD;
  }
}

/** Patterns are in lower case, which is how a catalogue that indexes words stores them. */
function wordClauses(text: string, match: TextMatch, { words }: Abilities): Clauses {
  if (!words) return ANY_RECORD;
  const each = wordPatterns(text, words === 'wildcards').map(({ patterns }) =>
    patterns.map((pattern) => FILTER.like('csw:AnyText', pattern.toLowerCase())),
  );
  return match === 'ANY' ? [each.flat()] : each;
}

/**
 * Dates are widened to whole years, because a record may give only "2005", which a catalogue compares as text
 * or as the first of January. A coverage may also be open at either end.
 */
function dateClauses({ target, operator, date }: DateCriterion, { dates }: Abilities): Clauses {
  const index = dates?.find((each) => each.target === target);
  const year = Number(date.slice(0, 4));
  const isSafe = year >= SAFE_YEARS.first && year <= SAFE_YEARS.last;
  if (!index || operator === 'DOES_NOT_EQUAL' || !isSafe) return ANY_RECORD;
  const clause = (property: string, comparison: '<' | '>=', day: string): string[] => [
    FILTER.compare(property, comparison, FILTER.text(day)),
    ...(target === 'COVERAGE' ? [FILTER.isEmpty(property)] : []),
  ];
  const startsInTime = clause(index.first, '<', `${year + 1}-01-02`);
  const lastsLongEnough = clause(index.last, '>=', `${year - 1}-12-31`);
  if (operator === 'EQUALS') return [startsInTime, lastsLongEnough];
  return [operator === 'BEFORE' || operator === 'ON_OR_BEFORE' ? startsInTime : lastsLongEnough];
}

function withMargin(box: Box): Box {
  const { minX, minY, maxX, maxY } = padded(box, BOX_MARGIN_DEGREES);
  return {
    ...box,
    minX: Math.max(minX, -180),
    minY: Math.max(minY, -90),
    maxX: Math.min(maxX, 180),
    maxY: Math.min(maxY, 90),
  };
}
