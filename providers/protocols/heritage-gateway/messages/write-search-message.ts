import { convert } from '../../../../core/geo/crs.ts';
import { formatGridRef } from '../../../../core/geo/grid-ref.ts';
import type { Shape } from '../../../../core/geo/shape.ts';
import { criterionName } from '../../../../core/query/criterion-name.ts';
import { criteriaOf, type Criterion, type Query, type TextCriterion } from '../../../../core/query/query.ts';
import { isPeriodEnd } from '../../../../core/time/years.ts';
import type { XmlElement } from '../../../../core/xml/element.ts';
import { optionalXml, writeXml, xml, type XmlContent } from '../../../../core/xml/write-xml.ts';
import type { Visitor } from '../../../provider.ts';
import type { Dialect } from '../dialect.ts';

/** An element below `query`, by its path. */
type Entry = readonly [
  path: string,
  content: XmlContent,
  attributes?: Record<string, string | number | undefined>,
];

const SECTIONS = ['where', 'what', 'when', 'who', 'other'];

/** The message of section 3, for a query that the provider's capabilities accept. */
export function writeSearchMessage(query: Query, visitor: Visitor, dialect: Dialect): string {
  const criteria = criteriaOf(query);
  const entities = criteria.find((criterion) => criterion.kind === 'entities')?.entities;
  return message(
    criteria.flatMap((criterion) => entriesFor(criterion, dialect)),
    visitor,
    entities,
  );
}

/** The message that asks GetFullSingle for one record. */
export function writeRecordMessage(
  uid: string,
  visitor: Visitor,
  { elements }: Pick<Dialect, 'elements'>,
): string {
  return message([[elements.singleRecord, uid]], visitor);
}

function message(entries: Entry[], visitor: Visitor, entities: readonly string[] = ['Monument']): string {
  const rank = ([path]: Entry): number => SECTIONS.findIndex((section) => path.startsWith(`${section}/`));
  return writeXml(
    xml(
      'request',
      {},
      userInfo(visitor),
      xml(
        'entities',
        {},
        entities.map((entity) => xml('entity', {}, entity)),
      ),
      xml('query', {}, nested(entries.sort((a, b) => rank(a) - rank(b)))),
    ),
  );
}

/** Every element is present, if empty, because providers read them without looking first. */
function userInfo({ level, passportUid, client = {} }: Visitor): XmlElement {
  const timeRequested = new Date().toISOString().replace(/^(\d+)-(\d+)-(\d+)T(.{8}).*/, '$3/$2/$1 $4');
  return xml(
    'userInfo',
    {},
    xml('source_app', { source_app_uid: 1 }, 'Lychgate'),
    xml('passport_uid', {}, passportUid),
    xml('user_level', {}, level),
    xml(
      'browserInfo',
      {},
      xml('urlReferrer', {}, client.referrer),
      xml('browser', {}, client.browser),
      xml('userLanguages', {}, client.languages),
    ),
    xml('visitInfo', { timeRequested }, xml('ip', {}, client.ip)),
  );
}

function entriesFor(criterion: Criterion, { datum, elements, expandsTerms, isToolkit }: Dialect): Entry[] {
  switch (criterion.kind) {
    case 'text':
      return [textEntry(criterion, elements)];
    case 'area':
      return [['where/spatial', spatial(criterion.shape, datum)]];
    case 'admin': {
      const paths = { COUNTY: elements.county, DISTRICT: elements.district, PARISH: elements.parish };
      return [[paths[criterion.level], criterion.name]];
    }
    case 'terms': {
      const terms = expandsTerms ? criterion.terms : criterion.expanded;
      const items = terms.map(({ uid = '', label }) => xml('term', { uid, value: label }));
      return [['what/thesaurus_items', items, expandsTerms ? {} : { expanded: 'true' }]];
    }
    case 'grade':
      return [['what/grade', criterion.grade]];
    case 'years': {
      const { period, years } = criterion;
      const year = (end: 'from' | 'to'): Entry[] => {
        const value = years[end];
        if (value === undefined) return [];
        const periodEnd = isToolkit && isPeriodEnd(criterion, end) ? 'true' : undefined;
        return [
          [
            `when/year_${end}`,
            [],
            { adbc: value < 0 ? 'bc' : 'ad', year: Math.abs(value), period_end: periodEnd },
          ],
        ];
      };
      const named: Entry[] = period === undefined ? [] : [['when/period', period]];
      return [...named, ...year('from'), ...year('to')];
    }
    case 'listed':
      return [
        [
          'when/listing_date',
          [xml('listing_year', {}, criterion.year), optionalXml('listing_month', criterion.month)],
        ],
      ];
    case 'uid':
      return [['other/uid_search', criterion.uid]];
    case 'entities':
      return [];
    default:
      throw new Error(`A search message cannot carry ${criterionName(criterion)}.`);
  }
}

function textEntry({ field, match, text }: TextCriterion, elements: Dialect['elements']): Entry {
  if (field === 'any' || field === 'title') {
    return [
      'other/homepage_search',
      [xml('search_text', {}, text), xml('search_type', {}, match.toLowerCase())],
    ];
  }
  const paths = {
    what: 'what/freetext_what',
    type: 'what/specific_type',
    place: 'where/freetext_where',
    who: elements.surname,
  };
  return [paths[field], text];
}

/** One point in all three forms, since a provider may read any of them. */
function spatial(shape: Shape, datum: Dialect['datum']): XmlElement[] {
  if (shape.type !== 'circle') throw new Error(`A search message cannot carry a ${shape.type}.`);
  const { centre, metres } = shape;
  const [longitude, latitude] = convert(centre, 'BRITISH_GRID', datum);
  return [
    xml('gridref', {}, centre.map((figure) => String(figure).padStart(6, '0')).join('')),
    xml('osgridref', {}, formatGridRef(centre, 'BRITISH_GRID', 100)?.replaceAll(' ', '')),
    xml('latitude', {}, latitude.toFixed(6)),
    xml('longitude', {}, longitude.toFixed(6)),
    xml('range', {}, metres),
  ];
}

/** Entries as a tree, in which paths that start alike share their parents. */
function nested(entries: readonly Entry[]): XmlElement[] {
  const tags = new Set(entries.map(([path]) => path.replace(/\/.*/, '')));
  return [...tags].map((tag) => {
    const [, content, attributes] = entries.find(([path]) => path === tag) ?? [];
    const below = entries
      .filter(([path]) => path.startsWith(`${tag}/`))
      .map(([path, ...rest]): Entry => [path.slice(tag.length + 1), ...rest]);
    return xml(tag, attributes, content, nested(below));
  });
}
