// Translates the gateway's queries into the clauses of clause.ts, using only the indexes that the target has.
import { enclosingBox, type Shape } from '../../../core/geo/shape.ts';
import type { AreaCriterion, Criterion, Query, TextCriterion } from '../../../core/query/query.ts';
import { placeSpellings } from '../../../core/text/place-key.ts';
import { fold, words } from '../../../core/text/words.ts';
import { ProviderError } from '../../provider-error.ts';
import type { Offer } from '../../provider.ts';
import { has, isStated, type TargetIndexes } from './access-points.ts';
import { and, or, term, termsIn, type Clause } from './clause.ts';
import { anyLabel, keywords } from './keywords.ts';
import { periodNameClause, yearsClause } from './years-clause.ts';

export interface Translation extends Omit<Offer, 'send'> {
  readonly clause: Clause;
}

const TEXT_POINTS = {
  any: 'any',
  title: 'title',
  type: 'subject',
  who: 'who',
  what: 'what',
  place: 'place',
} as const;

/** The HEIRPORT paper's names for the three systems. */
const SRS_NAMES = { BRITISH_GRID: 'OSGB', IRISH_GRID: 'OSI', WGS84: 'LL' } as const;

/** The access points that `fields` in a search may name. */
const NAMED_POINTS = ['author', 'subject'] as const;

/** A whole query as a clause; undefined when the catalogue cannot take it. */
export function toClause(query: Query, targetIndexes: TargetIndexes): Clause | undefined {
  const each = (parts: readonly Query[]): Clause[] | undefined => {
    const clauses = parts.flatMap((part) => toClause(part, targetIndexes) ?? []);
    return clauses.length === parts.length ? clauses : undefined;
  };
  if (query.kind === 'or') {
    const parts = each(query.parts);
    return parts?.[0] && or(parts);
  }
  if (query.kind !== 'and' && query.kind !== 'not') return translate(query, targetIndexes)?.clause;

  // There is no NOT, only AND-NOT, which needs something to take records away from.
  const parts = query.kind === 'and' ? query.parts : [query];
  const keep = each(parts.filter((part) => part.kind !== 'not'));
  const drop = each(parts.flatMap((part) => (part.kind === 'not' ? part.part : [])));
  if (!keep || !drop || (keep.length === 0 && !has(targetIndexes, 'all'))) return undefined;
  const kept = keep.length > 0 ? and(keep) : term('all', 'always', '');
  return drop.length > 0 ? { kind: 'and-not', keep: kept, drop: or(drop) } : kept;
}

/** @throws ProviderError when the catalogue cannot take the query, which only a look-up by number should meet. */
export function requireClause(query: Query, targetIndexes: TargetIndexes): Clause {
  const clause = toClause(query, targetIndexes);
  if (!clause) throw new ProviderError('The provider has no index for this search.', { unsupported: true });
  return clause;
}

/** One criterion as a clause, and how well what that finds fits what the matcher would. */
export function translate(criterion: Criterion, targetIndexes: TargetIndexes): Translation | undefined {
  const translation = attempt(criterion, targetIndexes);
  const isPossible =
    translation && termsIn(translation.clause).every(({ point }) => has(targetIndexes, point));
  return isPossible ? translation : undefined;
}

function attempt(criterion: Criterion, targetIndexes: TargetIndexes): Translation | undefined {
  switch (criterion.kind) {
    case 'text':
      return text(criterion, targetIndexes);
    case 'area':
      return area(criterion, targetIndexes);
    case 'uid':
      return fitting('wider', term('uid', 'word', criterion.uid));
    case 'terms':
      return fitting(
        'wider',
        anyLabel(
          has(targetIndexes, 'subject') ? 'subject' : 'any',
          criterion.expanded.map(({ label }) => label),
        ),
      );
    case 'admin':
      return fitting('wider', anyLabel('place', placeSpellings(criterion.name)));
    case 'years': {
      const clause = yearsClause(criterion, targetIndexes);
      if (clause || has(targetIndexes, 'all')) return fitting('wider', clause);
      // A name misses records that state only years, so it is the last resort, after filtering.
      const byName = periodNameClause(criterion, targetIndexes);
      return byName && { clause: byName, fit: 'approximate', costly: true };
    }
    case 'field': {
      const point = NAMED_POINTS.find((name) => name === fold(criterion.name));
      return point && fitting('exact', keywords(point, criterion.value));
    }
    default:
      return undefined;
  }
}

function text(
  { field, match, text: typed }: TextCriterion,
  targetIndexes: TargetIndexes,
): Translation | undefined {
  const point = has(targetIndexes, TEXT_POINTS[field]) ? TEXT_POINTS[field] : 'any';
  // Only the Bath profile's own indexes mean the same everywhere.
  const isOwnIndex =
    point === TEXT_POINTS[field] && (/^(any|title|subject)$/.test(point) || isStated(targetIndexes, point));
  // A phrase may be found across two values, and Zebra takes any letter that it does not know for any other.
  const isLoose = (match === 'EXACT' && words(typed).length > 1) || /[^ -~]/.test(typed);
  return fitting(isOwnIndex && !isLoose ? 'exact' : 'wider', keywords(point, typed, match));
}

function area({ shape, relation }: AreaCriterion, targetIndexes: TargetIndexes): Translation | undefined {
  if (relation === 'DOES_NOT_OVERLAP') return undefined;
  const isInDegrees = shape.type !== 'circle' && shape.box.crs === 'WGS84';
  const byBox = has(targetIndexes, 'box') && (isInDegrees || !has(targetIndexes, 'easting'));
  const translation = byBox ? geoBox(shape) : coordinates(shape, targetIndexes);
  return relation === 'WITHIN' ? fitting('wider', translation?.clause) : translation;
}

/** The GEO profile writes a box in degrees, as north, west, south and east. */
function geoBox(shape: Shape): Translation | undefined {
  const box = enclosingBox(shape, 'WGS84');
  const edges = box && [box.maxY, box.minX, box.minY, box.maxX].join(' ');
  const fit = shape.type === 'box' && shape.box.crs === 'WGS84' ? 'exact' : 'wider';
  return edges === undefined ? undefined : fitting(fit, term('box', 'overlaps', edges));
}

/** Numeric indexes hold integers, so the box is rounded outwards. */
function coordinates(shape: Shape, targetIndexes: TargetIndexes): Translation | undefined {
  const { crs, scale } = targetIndexes;
  const box = enclosingBox(shape, crs);
  if (!box) return undefined;
  const clause = and([
    ...(has(targetIndexes, 'srs') ? [term('srs', 'word', SRS_NAMES[crs])] : []),
    term('easting', 'at least', Math.floor(box.minX * scale)),
    term('easting', 'at most', Math.ceil(box.maxX * scale)),
    term('northing', 'at least', Math.floor(box.minY * scale)),
    term('northing', 'at most', Math.ceil(box.maxY * scale)),
  ]);
  const isWhole = [box.minX, box.minY, box.maxX, box.maxY].every(Number.isInteger);
  const isExact = shape.type === 'box' && shape.box.crs === crs && crs !== 'WGS84' && isWhole && scale >= 1;
  return { clause, fit: isExact ? 'exact' : 'wider' };
}

function fitting(fit: Offer['fit'], clause: Clause | undefined): Translation | undefined {
  return clause && { clause, fit };
}
