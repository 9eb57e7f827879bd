import { padded } from '../../../core/geo/box.ts';
import { enclosingBox } from '../../../core/geo/shape.ts';
import { anyOf } from '../../../core/query/combine.ts';
import {
  isCriterion,
  type AreaCriterion,
  type Criterion,
  type Query,
  type TextCriterion,
  type YearsCriterion,
} from '../../../core/query/query.ts';
import { hasPeriodEnd, isPeriodEnd } from '../../../core/time/years.ts';
import { broadestLabels } from '../../families/keyword-search/broadest-labels.ts';
import { placeSearches } from '../../families/keyword-search/place-searches.ts';
import type { Offer } from '../../provider.ts';
import { typedWords } from '../../families/keyword-search/typed-words.ts';
import type { Dialect } from './dialect.ts';
import type { ServedDataset } from './messages/read-service.ts';
import type { Condition, HeepFilter } from './messages/requests.ts';

const TEXT_OPERATORS = { ALL: 'allWords', ANY: 'anyWord', EXACT: 'phrase' } as const;
/** Beyond this many requests, it is cheaper to filter what some other criterion finds. */
const FEW_REQUESTS = 4;
/** A degree of longitude in Shetland, where it is shortest, so that a margin in degrees is never too small. */
const METRES_PER_DEGREE = 54_000;

/** A criterion as conditions that must all hold. `same` is true if they are as narrow as the criterion. */
interface Translation {
  readonly conditions: readonly Condition[];
  readonly same: boolean;
}

/** How to put a criterion to every one of some datasets. */
export function offerOf(
  criterion: Criterion,
  dialect: Dialect,
  datasets: readonly ServedDataset[],
): Offer | undefined {
  if (criterion.kind === 'area' && datasets.some(({ hasLocalGrid }) => hasLocalGrid)) {
    // The adapter must see the area, even where it cannot be sent, to say which datasets it leaves out.
    const isPlaced = datasets.some(({ hasLocalGrid }) => !hasLocalGrid);
    return isPlaced && dialect.listsAll ? { send: criterion, fit: 'wider' } : undefined;
  }
  const translations = datasets.map((dataset) => translate(criterion, dialect, dataset));
  if (translations.every((translation) => translation !== undefined)) {
    const exact = dialect.exact && translations.every(({ same }) => same);
    return { send: criterion, fit: exact ? 'exact' : 'wider' };
  }
  const offers = alternativesOf(criterion).map((alternative) => offerOf(alternative, dialect, datasets));
  if (offers.length === 0 || !offers.every((offer) => offer !== undefined)) return undefined;
  const costly = !dialect.nests && offers.length > FEW_REQUESTS;
  return { send: anyOf(offers.map(({ send }) => send)), fit: 'wider', costly };
}

/** A tree of offered criteria as a queryset. Undefined when the dialect cannot say it. */
export function filterOf(query: Query, dialect: Dialect, dataset: ServedDataset): HeepFilter | undefined {
  if (isCriterion(query)) {
    const translation = translate(query, dialect, dataset);
    // An area that a dataset cannot take is left for the gateway to filter by.
    if (!translation && query.kind === 'area') return group('and', []);
    return translation && group('and', translation.conditions);
  }
  if (query.kind !== 'and' && !dialect.nests) return undefined;
  const parts = (query.kind === 'not' ? [query.part] : query.parts).map((part) =>
    filterOf(part, dialect, dataset),
  );
  return parts.every((part) => part !== undefined) ? group(query.kind, parts) : undefined;
}

function group(logic: string, filters: readonly HeepFilter[]): HeepFilter {
  const parts = filters.flatMap((part) =>
    logic === 'and' && 'logic' in part && part.logic === logic ? part.parts : part,
  );
  return logic === 'and' && parts.length === 1 && parts[0] ? parts[0] : { logic, parts };
}

/** Splits a criterion into simpler alternatives. Every match of the original meets at least one of them. */
function alternativesOf(criterion: Criterion): Criterion[] {
  if (criterion.kind === 'text' && criterion.match === 'ANY') {
    return typedWords(criterion.text, 'ANY').map((text) => ({ ...criterion, match: 'ALL', text }));
  }
  if (criterion.kind === 'admin') return placeSearches(criterion.name);
  if (criterion.kind === 'terms') {
    return broadestLabels(criterion).map((text) => ({ kind: 'text', field: 'type', match: 'ALL', text }));
  }
  return [];
}

function translate(criterion: Criterion, dialect: Dialect, dataset: ServedDataset): Translation | undefined {
  const { objects, operators } = dialect;
  switch (criterion.kind) {
    case 'text':
      return translateText(criterion, dialect);
    case 'area':
      return translateArea(criterion, dialect, dataset);
    case 'uid':
      return condition(objects.uid, operators.equals, criterion.uid);
    case 'terms':
      return condition(objects.type, operators.oneOf, ...criterion.expanded.map(({ label }) => label));
    case 'years':
      return translateYears(criterion, dialect);
    // Another service may write a grade or a date in any way, but will hold these characters.
    case 'grade':
      return condition(objects.grade, dialect.exact ? operators.equals : operators.contains, criterion.grade);
    case 'listed': {
      const year = String(criterion.year).padStart(4, '0');
      const month = criterion.month === undefined ? '' : `-${String(criterion.month).padStart(2, '0')}`;
      return (
        condition(objects.listed, operators.startsWith, year + month) ??
        loosely(condition(objects.listed, operators.contains, year))
      );
    }
    default:
      return undefined;
  }
}

function translateText(
  { field, match, text }: TextCriterion,
  { objects, operators }: Dialect,
): Translation | undefined {
  const own = field === 'what' ? null : objects[field];
  const object = own ?? objects.any;
  const whole = condition(object, operators[TEXT_OPERATORS[match]], text);
  if (whole) return own || field === 'any' ? whole : loosely(whole);
  const tokens = match === 'ANY' ? [] : typedWords(text, match);
  const conditions = tokens.flatMap(
    (token) => condition(object, operators.contains, token)?.conditions ?? [],
  );
  return conditions.length > 0 ? { conditions, same: false } : undefined;
}

function translateYears(criterion: YearsCriterion, dialect: Dialect): Translation | undefined {
  const { objects, operators, marksPeriodEnds } = dialect;
  const { from = '', to = '' } = criterion.years;
  const inclusive = `${from}/${to}`;
  if (criterion.relation === 'WITHIN') return condition(objects.years, operators.within, inclusive);
  if (!marksPeriodEnds) {
    const translation = condition(objects.years, operators.overlaps, inclusive);
    return hasPeriodEnd(criterion) ? loosely(translation) : translation;
  }
  const after = isPeriodEnd(criterion, 'from') ? '>' : '';
  const before = isPeriodEnd(criterion, 'to') ? '<' : '';
  return condition(objects.years, operators.overlaps, `${after}${from}/${before}${to}`);
}

function translateArea(
  { shape, relation }: AreaCriterion,
  { objects, operators, box: template, exact }: Dialect,
  { queryable, boxes, accuracy = 0 }: ServedDataset,
): Translation | undefined {
  const own = shape.type === 'circle' ? 'BRITISH_GRID' : shape.box.crs;
  const systems = boxes.filter(({ srs }) => srs !== undefined);
  const system = systems.find(({ box }) => box.crs === own) ?? systems[0];
  const enclosing = system && enclosingBox(shape, system.box.crs);
  if (!queryable || !enclosing || relation === 'DOES_NOT_OVERLAP') return undefined;

  // A service may search by true positions and send blurred ones, which are what the gateway checks.
  const box = padded(enclosing, exact ? 0 : accuracy / (enclosing.crs === 'WGS84' ? METRES_PER_DEGREE : 1));
  const values = { minx: box.minX, miny: box.minY, maxx: box.maxX, maxy: box.maxY, srs: system.srs };
  const parameter = Object.entries(values).reduce(
    (text, [name, value]) => text.replaceAll(`{${name}}`, () => String(value)),
    template,
  );
  const within = relation === 'WITHIN' ? condition(objects.location, operators.within, parameter) : undefined;
  const translation = within ?? condition(objects.location, operators.overlaps, parameter);
  const same = shape.type === 'box' && box.crs === own && (relation === 'OVERLAPS' || within);
  return same ? translation : loosely(translation);
}

function condition(
  object: string | null,
  operation: string | null,
  ...parameters: string[]
): Translation | undefined {
  return object && operation ? { conditions: [{ object, operation, parameters }], same: true } : undefined;
}

function loosely(translation: Translation | undefined): Translation | undefined {
  return translation && { ...translation, same: false };
}
