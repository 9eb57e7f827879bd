// Checks the API's search input and turns it into a core Query, which the rest of the gateway trusts. Places
// are read in parse-where.ts and dates in parse-when.ts.
import { vertexCount } from '../../core/geo/parts.ts';
import { regionOf, type Shape } from '../../core/geo/shape.ts';
import { InputError, quote } from '../../core/input-error.ts';
import { allOf, anyOf, not } from '../../core/query/combine.ts';
import type { Criterion, Query, TextField, TextMatch } from '../../core/query/query.ts';
import { parseGrade } from '../../core/record.ts';
import { tidy, words } from '../../core/text/words.ts';
import type { Vocabulary } from '../../core/vocabulary/vocabulary.ts';
import type { Limits } from '../config/schema.ts';
import type { GqlSearchInput, GqlWhatInput, GqlWhereInput, Maybe } from './generated.ts';
import { parseWhen } from './parse-when.ts';
import { parseShapes } from './parse-where.ts';

export interface ParseContext {
  readonly vocabulary: Vocabulary;
  readonly limits: Limits;
}

/** The context of one search, which keeps count of the vertices in its areas. */
interface SearchContext extends ParseContext {
  readonly vertices: { count: number };
}

/**
 * The API's search input as one canonical query: places resolved to geometry, periods to years, terms to uids.
 * @throws InputError naming the value that is wrong.
 */
export function parseSearchInput(input: GqlSearchInput, context: ParseContext): Query {
  const size = sizeOf(input);
  if (size > context.limits.criteria) {
    throw new InputError(
      'LIMIT_EXCEEDED',
      `The search has ${size} parts, and the limit is ${context.limits.criteria}. Split it into several.`,
    );
  }
  return parseGroup(input, 'query', { ...context, vertices: { count: 0 } });
}

function parseGroup(input: GqlSearchInput, path: string, context: SearchContext): Query {
  const groups = (key: 'allOf' | 'anyOf'): Query[] =>
    (input[key] ?? []).map((group, index) => parseGroup(group, `${path}.${key}[${index}]`, context));
  const alternatives = groups('anyOf');
  const parts = [
    ...parseOwnCriteria(input, context),
    ...groups('allOf'),
    ...(alternatives.length > 0 ? [anyOf(alternatives)] : []),
    ...(input.not ? [not(parseGroup(input.not, `${path}.not`, context))] : []),
  ];
  if (parts.length > 0) return allOf(parts);
  throw new InputError(
    'EMPTY_QUERY',
    `\`${path}\` is empty. Give at least one criterion, such as { text: "castle" }.`,
  );
}

function parseOwnCriteria(input: GqlSearchInput, context: SearchContext): Criterion[] {
  const match = input.match ?? 'ALL';
  const uid = typed(input.uid, context);
  const entities = [
    ...new Set(input.entities?.flatMap((entity) => searchable(entity, context) ?? [])),
  ].sort();
  return [
    ...textCriterion('any', input.text, context, match),
    ...textCriterion('title', input.title, context, match),
    ...textCriterion('who', input.who, context),
    ...(uid ? [{ kind: 'uid', uid: input.uid?.trim() ?? uid } as const] : []),
    ...(entities.length > 0 ? [{ kind: 'entities', entities } as const] : []),
    ...(input.fields ?? []).map((field): Criterion => {
      const name = searchable(field.name, context);
      const value = searchable(field.value, context);
      if (name && value) return { kind: 'field', name, value };
      throw new InputError('EMPTY_QUERY', `The field ${quote(field.name)} needs both a name and a value.`);
    }),
    ...(input.where ? parseWhere(input.where, context) : []),
    ...(input.what ? parseWhat(input.what, context) : []),
    ...(input.when ? parseWhen(input.when, context.vocabulary.periods) : []),
  ];
}

function parseWhere(where: GqlWhereInput, context: SearchContext): Criterion[] {
  const relation = where.relation ?? 'OVERLAPS';
  const shapes = parseShapes(where, context.limits);
  for (const shape of shapes) countVertices(shape, context);
  if (shapes.length === 0 && relation !== 'OVERLAPS') {
    throw new InputError(
      'BAD_LOCATION',
      `The relation ${relation} applies only to near, box, polygon or area. Add one, or remove it.`,
    );
  }
  const named = [
    ['COUNTY', where.county],
    ['DISTRICT', where.district],
    ['PARISH', where.parish],
  ] as const;
  return [
    ...shapes.map((shape): Criterion => ({ kind: 'area', shape, relation })),
    ...named.flatMap(([level, given]) => {
      const name = searchable(given, context);
      return name ? [context.vocabulary.gazetteer.criterion(level, name)] : [];
    }),
    ...textCriterion('place', where.place, context),
  ];
}

/** One variable can put a large polygon into every criterion, so the limit is on all of them together. */
function countVertices(shape: Shape, { vertices, limits }: SearchContext): void {
  if (shape.type === 'circle' || shape.type === 'box') return;
  vertices.count += vertexCount(regionOf(shape).figure.parts);
  const limit = Math.max(limits.areaVertices, limits.polygonVertices);
  if (vertices.count <= limit) return;
  throw new InputError(
    'LIMIT_EXCEEDED',
    `The search's areas and polygons have more than the limit of ${limit} vertices between them. Simplify them, or split the search.`,
  );
}

function parseWhat({ terms, specificType, text, grade }: GqlWhatInput, context: ParseContext): Criterion[] {
  const written = grade && parseGrade(grade);
  const labels = terms?.flatMap((term) => typed(term, context) ?? []) ?? [];
  return [
    ...(labels.length > 0 ? [context.vocabulary.thesaurus.criterion(labels)] : []),
    ...textCriterion('type', specificType, context),
    ...textCriterion('what', text, context),
    ...(written ? [{ kind: 'grade', grade: written } as const] : []),
  ];
}

function textCriterion(
  field: TextField,
  given: Maybe<string>,
  context: ParseContext,
  match: TextMatch = 'ALL',
): Criterion[] {
  const text = searchable(given, context);
  // One word is the same search in every mode.
  return text ? [{ kind: 'text', field, text, match: words(text).length === 1 ? 'ALL' : match }] : [];
}

/** A form sends its empty boxes, so blank text is no criterion. Punctuation alone is a mistake. */
function searchable(given: Maybe<string>, context: ParseContext): string | undefined {
  const text = typed(given, context);
  if (text === undefined || words(text).length > 0) return text;
  throw new InputError(
    'EMPTY_QUERY',
    `${quote(text)} has no words to search for. Use some letters or digits.`,
  );
}

function typed(given: Maybe<string>, { limits }: ParseContext): string | undefined {
  const text = tidy(given ?? '');
  if (text.length <= limits.textLength) return text || undefined;
  throw new InputError(
    'LIMIT_EXCEEDED',
    `${quote(text)} is longer than the limit of ${limits.textLength} characters.`,
  );
}

/** Groups, and the entries of their lists. */
function sizeOf(input: GqlSearchInput): number {
  const groups = [...(input.allOf ?? []), ...(input.anyOf ?? []), ...(input.not ? [input.not] : [])];
  const lists = [input.entities, input.fields, input.what?.terms, input.when?.dates];
  return (
    1 +
    lists.reduce((size, list) => size + (list?.length ?? 0), 0) +
    groups.reduce((size, group) => size + sizeOf(group), 0)
  );
}
