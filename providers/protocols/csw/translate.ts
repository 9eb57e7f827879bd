// Writes a query as a filter that finds all its matches, and usually more. Catalogues differ too much in what
// their indexes hold for any filter to be exact, so the gateway always checks the records.
import { padded, type Box } from '../../../core/geo/box.ts';
import { enclosingBox } from '../../../core/geo/shape.ts';
import type { DateCriterion, Query, TextMatch } from '../../../core/query/query.ts';
import { placeSpellings } from '../../../core/text/place-key.ts';
import { allHold, anyHolds, type Condition } from '../../families/features/syntax.ts';
import { wordPatterns } from '../../families/features/word-patterns.ts';
import { broadestLabels } from '../../families/keyword-search/broadest-labels.ts';
import type { BoxSystem } from '../../families/ogc/axis-order.ts';
import { FILTER, IDENTIFIER } from './messages.ts';

/** The filters that a catalogue has been seen to answer. */
export interface Abilities {
  readonly uids?: boolean;
  /** `wildcards` if one may stand for a letter within a word, which is how accents are allowed for. */
  readonly words?: 'wildcards' | 'plain';
  readonly boxes?: BoxSystem;
  readonly dates?: readonly DateIndex[];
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
  const forWords = (text: string, match?: TextMatch): Condition => wordsCondition(text, match, abilities);
  const forParts = (parts: readonly Query[]): Condition[] =>
    parts.map((part) => conditionFor(part, abilities));
  switch (query.kind) {
    case 'and':
      return allHold(forParts(query.parts), FILTER);
    case 'or':
      return anyHolds(forParts(query.parts), FILTER);
    case 'text':
      return forWords(query.text, query.match);
    case 'terms':
      return anyHolds(
        broadestLabels(query).map((label) => forWords(label)),
        FILTER,
      );
    case 'admin':
      // With a boundary, a record can match without naming the place.
      if (query.boundary) return true;
      return anyHolds(
        placeSpellings(query.name).map((spelling) => forWords(spelling)),
        FILTER,
      );
    case 'uid':
      return abilities.uids ? FILTER.compare(IDENTIFIER, '=', FILTER.text(query.uid)) : true;
    case 'area': {
      const box = query.relation === 'DOES_NOT_OVERLAP' ? undefined : enclosingBox(query.shape, 'WGS84');
      return box && abilities.boxes
        ? FILTER.touches('ows:BoundingBox', withMargin(box), abilities.boxes)
        : true;
    }
    case 'date':
      return dateCondition(query, abilities);
    default:
      return true;
  }
}

/** Patterns are in lower case, which is how a catalogue that indexes words stores them. */
function wordsCondition(text: string, match: TextMatch | undefined, { words }: Abilities): Condition {
  if (!words) return true;
  const each = wordPatterns(text, words === 'wildcards').map(({ patterns }) =>
    anyHolds(
      patterns.map((pattern) => FILTER.like('csw:AnyText', pattern.toLowerCase())),
      FILTER,
    ),
  );
  return match === 'ANY' ? anyHolds(each, FILTER) : allHold(each, FILTER);
}

/**
 * Dates are widened to whole years, because a record may give only "2005", which a catalogue compares as text
 * or as the first of January. A coverage may also be open at either end.
 */
function dateCondition({ target, operator, date }: DateCriterion, { dates }: Abilities): Condition {
  const index = dates?.find((each) => each.target === target);
  const year = Number(date.slice(0, 4));
  if (!index || operator === 'DOES_NOT_EQUAL' || year < SAFE_YEARS.first || year > SAFE_YEARS.last)
    return true;
  const { first, last } = index;
  const orOpen = (property: string, condition: string): Condition =>
    anyHolds([condition, target === 'COVERAGE' && FILTER.isEmpty(property)], FILTER);
  const startsInTime = orOpen(first, FILTER.compare(first, '<', FILTER.text(`${year + 1}-01-02`)));
  const lastsLongEnough = orOpen(last, FILTER.compare(last, '>=', FILTER.text(`${year - 1}-12-31`)));
  if (operator === 'EQUALS') return allHold([startsInTime, lastsLongEnough], FILTER);
  return operator === 'BEFORE' || operator === 'ON_OR_BEFORE' ? startsInTime : lastsLongEnough;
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
