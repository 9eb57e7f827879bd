import { locate, locateGridRef, positionIn } from '../../../../core/geo/location.ts';
import { InputError, quote } from '../../../../core/input-error.ts';
import { allOf } from '../../../../core/query/combine.ts';
import type { Criterion, Query } from '../../../../core/query/query.ts';
import { GRADES, parseGrade } from '../../../../core/record.ts';
import { fold } from '../../../../core/text/words.ts';
import { periodEndsOf } from '../../../../core/time/years.ts';
import type { Vocabulary } from '../../../../core/vocabulary/vocabulary.ts';
import {
  attribute,
  elementsOf,
  rawText,
  select,
  textAt,
  textsAt,
  type XmlElement,
} from '../../../../core/xml/element.ts';
import { SMALL_XML } from '../../../../core/xml/limits.ts';
import { parseXml } from '../../../../core/xml/parse-xml.ts';
import { DEFAULT_ELEMENTS } from '../settings.ts';

const TEXT_BOXES = [
  ['place', 'where/freetext_where'],
  ['what', 'what/freetext_what'],
  ['type', 'what/specific_type'],
  ['who', DEFAULT_ELEMENTS.surname],
] as const;
const ADMIN_BOXES = [
  ['COUNTY', DEFAULT_ELEMENTS.county],
  ['DISTRICT', DEFAULT_ELEMENTS.district],
  ['PARISH', DEFAULT_ELEMENTS.parish],
] as const;

/**
 * The query in a search message. One with an empty `query` matches everything.
 * @throws XmlError, or InputError for a value or an element that cannot be honoured.
 */
export function readSearchMessage(text: string, vocabulary: Vocabulary): Query {
  const request = parseXml(text, SMALL_XML);
  const [query] = select(request, 'query');
  if (!query) throw bad('The search message has no request/query element.');
  const form = new Form(query);
  const criteria: (Criterion | undefined)[] = [
    ...TEXT_BOXES.map(([field, path]) =>
      form.filled(path, (text) => ({ kind: 'text', field, match: 'ALL', text })),
    ),
    ...ADMIN_BOXES.map(([level, path]) =>
      form.filled(path, (name) => vocabulary.gazetteer.criterion(level, name)),
    ),
    form.filled('what/grade', grade),
    uid(form.take('other/uid_search')),
    area(form.take('where/spatial')),
    terms(form.take('what/thesaurus_items'), vocabulary),
    years(form, vocabulary),
    listed(form.take('when/listing_date')),
    searchBox(form.take('other/homepage_search')),
    entities(textsAt(request, 'entities/entity')),
  ];
  form.refuseTheRest();
  return allOf(criteria.filter((criterion) => criterion !== undefined));
}

/** The boxes of a message, with a note of which were read, so that none is passed over in silence. */
class Form {
  readonly #query: XmlElement;
  readonly #taken = new Set<XmlElement | undefined>();

  constructor(query: XmlElement) {
    this.#query = query;
  }

  take(path: string): XmlElement | undefined {
    const [box] = select(this.#query, path);
    this.#taken.add(box);
    return box;
  }

  filled(path: string, read: (text: string) => Criterion): Criterion | undefined {
    const text = textAt(this.take(path));
    return text === undefined ? undefined : read(text);
  }

  refuseTheRest(element = this.#query, path = 'query'): void {
    if (this.#taken.has(element)) return;
    const texts = element.children.filter((node) => typeof node === 'string');
    const isBox = path.split('/').length > 2;
    if ([...texts, ...(isBox ? Object.values(element.attributes) : [])].some((text) => text.trim() !== '')) {
      throw bad(`This provider cannot search by ${quote(path)}, or was given it twice.`);
    }
    for (const child of elementsOf(element)) this.refuseTheRest(child, `${path}/${child.tag}`);
  }
}

/** Gateways ask for "Monument" whatever the user wants (section 3.3), so alone it narrows nothing. */
function entities(names: string[]): Criterion | undefined {
  return names.every((name) => fold(name) === 'monument') ? undefined : { kind: 'entities', entities: names };
}

function uid(box: XmlElement | undefined): Criterion | undefined {
  const text = box && rawText(box).trim();
  return text ? { kind: 'uid', uid: text } : undefined;
}

function grade(text: string): Criterion {
  const parsed = parseGrade(text);
  if (!parsed) throw bad(`${quote(text)} is not a grade. Use one of ${GRADES.join(', ')}.`);
  return { kind: 'grade', grade: parsed };
}

function searchBox(box: XmlElement | undefined): Criterion | undefined {
  const text = textAt(box, 'search_text');
  if (text === undefined) return undefined;
  const type = textAt(box, 'search_type') ?? 'all';
  const match = (['ALL', 'ANY', 'EXACT'] as const).find((mode) => mode === type.toUpperCase());
  if (!match) throw bad(`${quote(type)} is not a search_type. Use exact, all or any.`);
  return { kind: 'text', field: 'any', match, text };
}

/** The most precise of the point's three forms decides. */
function area(spatial: XmlElement | undefined): Criterion | undefined {
  const [gridRef, osGridRef, longitude, latitude] = ['gridref', 'osgridref', 'longitude', 'latitude'].map(
    (name) => textAt(spatial, name),
  );
  const degrees = (longitude ?? latitude) && `${latitude ?? ''}, ${longitude ?? ''}`;
  const given = gridRef ?? degrees ?? osGridRef;
  if (given === undefined) return undefined;
  const location =
    given === degrees ? locate([Number(longitude), Number(latitude)], 'OSGB36') : locateGridRef(given);
  const centre = location && positionIn(location, 'BRITISH_GRID');
  if (!centre) throw bad(`${quote(given)} is not a point in Britain. Give a gridref such as 414299185015.`);
  const metres = wholeNumber('range', textAt(spatial, 'range'), 0, Number.MAX_SAFE_INTEGER);
  return { kind: 'area', shape: { type: 'circle', centre, metres }, relation: 'OVERLAPS' };
}

/** A list marked `expanded` is complete by the sender's thesaurus, which may not be the one loaded here. */
function terms(items: XmlElement | undefined, { thesaurus }: Vocabulary): Criterion | undefined {
  const names = select(items, 'term')
    .map((term) => ({
      uid: attribute(term, 'uid') ?? '',
      label: attribute(term, 'value') ?? textAt(term) ?? '',
    }))
    .filter((name) => name.uid !== '' || name.label !== '');
  if (names.length === 0) return undefined;
  const unknown = names.find((name) => name.label === '' && thesaurus.find(name.uid).length === 0);
  if (unknown) throw bad(`The term ${quote(unknown.uid)} is not known here. Send its label as "value" too.`);
  if (attribute(items, 'expanded') === 'true') return { kind: 'terms', terms: names, expanded: names };
  return thesaurus.lenientCriterion(names);
}

/** A form fills in a period's years (section 3.3.5), so a year that differs from the period's was typed. */
function years(form: Form, { periods }: Vocabulary): Criterion | undefined {
  const period = textAt(form.take('when/period'));
  const [from, to] = ['year_from', 'year_to'].map((name) => {
    const box = form.take(`when/${name}`);
    const [year = '', era = ''] = [attribute(box, 'year') ?? textAt(box), attribute(box, 'adbc')];
    if (year === '') return undefined;
    if (!/^(ad|bc|)$/i.test(era)) throw bad(`${quote(era)} is not an era. Use ad or bc.`);
    return wholeNumber(name, year, 0, 2 ** 31) * (/bc/i.test(era) ? -1 : 1);
  });
  if (from !== undefined && to !== undefined && from > to) {
    throw bad(`The years ${from} to ${to} are reversed. Put the earlier in year_from.`);
  }
  const own = period === undefined ? undefined : periods.find(period)?.years;
  if ((from ?? to) === undefined) {
    if (period === undefined) return undefined;
    if (!own) throw bad(`The period ${quote(period)} is not known here. Send year_from and year_to too.`);
    return { kind: 'years', years: own, relation: 'OVERLAPS', periodEnds: 'both' };
  }
  const given = { from, to };
  const isPeriods = (end: 'from' | 'to'): boolean => {
    // The sender's list of periods may not be the one loaded here, so it can say outright.
    if (attribute(form.take(`when/year_${end}`), 'period_end') === 'true') return true;
    return period !== undefined && (!own || own[end] === given[end]);
  };
  const periodEnds = periodEndsOf(isPeriods('from'), isPeriods('to'));
  return { kind: 'years', years: given, relation: 'OVERLAPS', periodEnds };
}

function listed(date: XmlElement | undefined): Criterion | undefined {
  const [year, month] = [textAt(date, 'listing_year'), textAt(date, 'listing_month')];
  if ((year ?? month) === undefined) return undefined;
  return {
    kind: 'listed',
    year: wholeNumber('listing_year', year, 1, 9999),
    month: month === undefined ? undefined : wholeNumber('listing_month', month, 1, 12),
  };
}

/** @throws InputError, naming the element, unless its text is a whole number within the limits. */
export function wholeNumber(name: string, text: string | undefined, least: number, most: number): number {
  const value = /^[+-]?\d+$/.test(text ?? '') ? Number(text) : NaN;
  if (value >= least && value <= most) return value;
  const limits = most > 9999 ? `of ${least} or more` : `from ${least} to ${most}`;
  throw bad(`${name} must be a whole number ${limits}, not ${quote(text ?? '')}.`);
}

function bad(message: string): InputError {
  return new InputError('BAD_ARGUMENT', message);
}
