import { crsNamed, isKept } from '../../../core/geo/crs.ts';
import { quote } from '../../../core/input-error.ts';
import { allOf, anyOf, not } from '../../../core/query/combine.ts';
import type { Query, TextField, TextMatch } from '../../../core/query/query.ts';
import { parseGrade } from '../../../core/record.ts';
import { periodEndsOf } from '../../../core/time/years.ts';
import { stepsOf, TOOLKIT_DIALECT, type Dialect } from '../../../providers/protocols/heep/dialect.ts';
import type { Condition, HeepFilter } from '../../../providers/protocols/heep/messages/requests.ts';
import { badRequest } from '../bad-request.ts';

const MAX_FILTERS = 500;
const MAX_DEPTH = 16;

export type ObjectName = Exclude<keyof Dialect['objects'], 'record'>;

/** Reads a query's parameters. */
type Operations = Readonly<Record<string, (parameter: string, all: readonly string[]) => Query>>;

/** What may be asked of each object, by the names in the toolkit's dialect. */
const OPERATIONS: Readonly<Record<ObjectName, Operations>> = {
  any: textOperations('any'),
  title: textOperations('title'),
  place: textOperations('place'),
  who: textOperations('who'),
  type: {
    ...textOperations('type'),
    equals: (_, labels) => terms(labels),
    oneOf: (_, labels) => terms(labels),
  },
  uid: { equals: (uid) => ({ kind: 'uid', uid }) },
  grade: { equals: grade, contains: grade },
  listed: { startsWith: listed, contains: listed },
  location: { overlaps: (box) => area(box, 'OVERLAPS'), within: (box) => area(box, 'WITHIN') },
  years: { overlaps: (span) => years(span, 'OVERLAPS'), within: (span) => years(span, 'WITHIN') },
};

/** What a queryset means. @throws InputError for any part that cannot be honoured. */
export function queryOf(filter: HeepFilter): Query {
  let seen = 0;
  const read = (part: HeepFilter, depth: number): Query => {
    if (++seen > MAX_FILTERS || depth > MAX_DEPTH) {
      throw badRequest(`A request may have ${MAX_FILTERS} queries, nested ${MAX_DEPTH} deep.`);
    }
    if (!('logic' in part)) return conditionQuery(part);
    const parts = part.parts.map((inner) => read(inner, depth + 1));
    if (part.logic === 'and') return allOf(parts);
    if (part.logic === 'or') return anyOf(parts);
    if (part.logic === 'not') return not(allOf(parts));
    throw badRequest(`${quote(part.logic)} is not a queryset's logic. Use and, or or not.`);
  };
  return read(filter, 0);
}

/** The object that an XPath means, among some. It may leave out its leading steps, as `//name` does. */
export function objectAt<Name extends ObjectName>(
  path: string,
  among: Readonly<Record<Name, unknown>>,
): Name {
  const pathOf = (name: Name): string => TOOLKIT_DIALECT.objects[name] ?? '';
  const paths: string[] = [];
  for (const name in among) {
    const isMeant = `/${stepsOf(pathOf(name)).join('/')}`.endsWith(`/${stepsOf(path).join('/')}`);
    // A predicate would narrow the object, and none is honoured.
    if (isMeant && !path.includes('[')) return name;
    paths.push(pathOf(name));
  }
  throw badRequest(`The object ${quote(path)} cannot be used here. Use one of: ${paths.join(', ')}.`);
}

function conditionQuery({ object, operation, parameters }: Condition): Query {
  const operations = Object.entries(OPERATIONS[objectAt(object, OPERATIONS)]);
  const [name, read] = operations.find(([known]) => known.toLowerCase() === operation.toLowerCase()) ?? [];
  if (!read) {
    const names = operations.map(([known]) => known).join(', ');
    throw badRequest(`${quote(operation)} is not an operation on ${object}. Use one of: ${names}.`);
  }
  const [parameter] = parameters;
  if (parameter === undefined || (parameters.length > 1 && name !== 'oneOf')) {
    throw badRequest(`Give the operation ${quote(operation)} one parameter.`);
  }
  return read(parameter, parameters);
}

function textOperations(field: TextField): Operations {
  const by =
    (match: TextMatch) =>
    (text: string): Query => ({ kind: 'text', field, match, text });
  return { contains: by('ALL'), allWords: by('ALL'), anyWord: by('ANY'), phrase: by('EXACT') };
}

function terms(labels: readonly string[]): Query {
  const names = labels.map((label) => ({ label }));
  return { kind: 'terms', terms: names, expanded: names };
}

function grade(text: string): Query {
  const parsed = parseGrade(text);
  if (!parsed) throw badRequest(`${quote(text)} is not a listing grade, such as II*.`);
  return { kind: 'grade', grade: parsed };
}

function listed(text: string): Query {
  const [, year, month] = /^(\d{4})(?:-(\d\d))?$/.exec(text) ?? [];
  if (!year) throw badRequest(`${quote(text)} is not a year or a month, such as 1974-10.`);
  return { kind: 'listed', year: Number(year), month: month ? Number(month) : undefined };
}

function area(text: string, relation: 'OVERLAPS' | 'WITHIN'): Query {
  const parts = text.split(/[\s,]+/);
  const [minX = NaN, minY = NaN, maxX = NaN, maxY = NaN] = parts.map(Number);
  const crs = crsNamed(parts[4] ?? 'EPSG:27700');
  if (!crs || !isKept(crs) || !(minX <= maxX && minY <= maxY && maxX - minX + maxY - minY < Infinity)) {
    throw badRequest(`${quote(text)} is not a box. Write minx,miny,maxx,maxy,srs, in an advertised system.`);
  }
  return { kind: 'area', shape: { type: 'box', box: { minX, minY, maxX, maxY, crs } }, relation };
}

/** Both ends are inclusive, unless `>` or `<` marks one as a period's. */
function years(text: string, relation: 'OVERLAPS' | 'WITHIN'): Query {
  const ends = /^(?:>?(-?\d{1,10}))?\/(?:<?(-?\d{1,10}))?$/.exec(text);
  const [from, to] = [ends?.[1], ends?.[2]].map((year) => (year ? Number(year) : undefined));
  if (!ends || (from ?? -Infinity) > (to ?? Infinity)) {
    throw badRequest(`${quote(text)} is not a span of years, such as -800/43 or 1066/.`);
  }
  const periodEnds = periodEndsOf(text.includes('>'), text.includes('<'));
  return { kind: 'years', years: { from, to }, relation, periodEnds };
}
