import type { Box } from '../../core/geo/box.ts';
import { crsNamed, isKept } from '../../core/geo/crs.ts';
import { extentsIn } from '../../core/geo/footprint.ts';
import type { HeritageRecord } from '../../core/record.ts';
import type { Periods } from '../../core/time/periods.ts';
import {
  attribute,
  elementsOf,
  localName,
  namespaceOf,
  rawText,
  textAt,
  type XmlElement,
} from '../../core/xml/element.ts';
import { xml } from '../../core/xml/write-xml.ts';
import { tidy } from '../../core/text/words.ts';
import { writeBox } from './statements/dcmi-values.ts';
import { readStatements } from './statements/read-statements.ts';
import type { Statement } from './statements/statement.ts';
import { writeStatements } from './statements/write-statements.ts';

const NAMESPACES = {
  'xmlns:dc': 'http://purl.org/dc/elements/1.1/',
  'xmlns:dct': 'http://purl.org/dc/terms/',
};
/** Dublin Core has no term for an outline. This is the W3C's, which DCAT profiles use beside it. */
const LOCATION_NAMESPACE = { 'xmlns:locn': 'http://www.w3.org/ns/locn#' };
const CSW_NAMESPACES = {
  'xmlns:csw': 'http://www.opengis.net/cat/csw/2.0.2',
  'xmlns:ows': 'http://www.opengis.net/ows',
};
const OAI_NAMESPACES = {
  'xmlns:oai_dc': 'http://www.openarchives.org/OAI/2.0/oai_dc/',
  'xmlns:dc': NAMESPACES['xmlns:dc'],
};

/** The terms that are written here and are not among the fifteen elements, each with the element it refines. */
const REFINES: Readonly<Record<string, string>> = {
  abstract: 'description',
  temporal: 'coverage',
  spatial: 'coverage',
  modified: 'date',
  references: 'identifier',
};

/**
 * - `qualified`: everything that a record holds.
 * - `csw`: a `csw:Record`, which has no room for a provider's own fields.
 * - `oai`: simple Dublin Core, which also lacks grades, dates, other identifiers and the kinds of places.
 */
export type DublinCoreFlavour = 'qualified' | 'csw' | 'oai';

/** Whether an element holds Dublin Core, by namespace or, where there is none, by name. */
export function isDublinCore(element: XmlElement): boolean {
  return elementsOf(element).some(
    (child) =>
      /^(title|identifier)$/.test(child.name) ||
      namespaceOf(child)?.startsWith('http://purl.org/dc/') === true ||
      (child.name !== 'idzebra' && isDublinCore(child)),
  );
}

/**
 * Simple or qualified Dublin Core under any root: OAI's, SRU's, CSW's, RDF's or a provider's own.
 * Co-ordinates and other elements of the provider's may stand beside it.
 */
export function readDublinCore(element: XmlElement, periods?: Periods): Partial<HeritageRecord> {
  return readStatements(elementsOf(element).flatMap(statementsIn), periods);
}

export function writeDublinCore(
  record: HeritageRecord,
  flavour: DublinCoreFlavour = 'qualified',
): XmlElement {
  const statements = writeStatements(record);
  if (flavour === 'qualified') return xml('record', NAMESPACES, statements.map(qualified));
  const standard = statements
    .filter(({ name }) => name !== 'field')
    .map((statement) => (statement.name === 'geometry' ? { ...statement, name: 'spatial' } : statement));
  if (flavour === 'oai') return xml('oai_dc:dc', OAI_NAMESPACES, standard.map(simple));
  const boxes = record.bounds ? extentsIn(record, 'WGS84') : [];
  return xml('csw:Record', { ...CSW_NAMESPACES, ...NAMESPACES }, standard.map(qualified), boxes.map(owsBox));
}

function statementsIn(element: XmlElement): Statement[] {
  const { name, tag } = element;
  // Zebra appends its own bookkeeping to every record.
  if (name === 'idzebra') return [];
  if (name === 'boundingbox' || name === 'wgs84boundingbox') return readOwsBox(element);
  const children = elementsOf(element);
  const isMarkedUpText = element.children.some((node) => typeof node === 'string' && node.trim() !== '');
  if (children.length > 0 && !isMarkedUpText) return children.flatMap(statementsIn);

  const type = attribute(element, 'type');
  const scheme = attribute(element, 'scheme') ?? (name === 'coverage' && type ? localName(type) : undefined);
  const text = rawText(element);
  const value = /^(description|abstract)$/.test(name) ? text.trim() : tidy(text);
  return [
    { name: tag.slice(tag.indexOf(':') + 1), scheme, value: value || (attribute(element, 'resource') ?? '') },
  ];
}

/** OWS puts latitude first in EPSG:4326, and longitude first in CRS84 or where no system is named. */
function readOwsBox(element: XmlElement): Statement[] {
  const named = attribute(element, 'crs') ?? 'CRS84';
  const crs = crsNamed(named);
  const corner = (path: string): number[] => {
    const numbers = (textAt(element, path) ?? '').split(' ').slice(0, 2).map(Number);
    return crs === 'WGS84' && !/84$/.test(named) ? numbers.reverse() : numbers;
  };
  const [minX = NaN, minY = NaN] = corner('LowerCorner');
  const [maxX = NaN, maxY = NaN] = corner('UpperCorner');
  if (!crs || !isKept(crs)) return [];
  return [{ name: 'spatial', value: writeBox({ minX, minY, maxX, maxY, crs }) }];
}

function owsBox({ minX, minY, maxX, maxY }: Box): XmlElement {
  return xml(
    'ows:BoundingBox',
    { crs: 'urn:ogc:def:crs:EPSG::4326' },
    xml('ows:LowerCorner', {}, `${minY} ${minX}`),
    xml('ows:UpperCorner', {}, `${maxY} ${maxX}`),
  );
}

function qualified({ name, scheme, value }: Statement): XmlElement {
  if (name === 'geometry') return xml('locn:geometry', LOCATION_NAMESPACE, value);
  return xml(name === 'field' ? name : `${name in REFINES ? 'dct' : 'dc'}:${name}`, { scheme }, value);
}

function simple({ name, scheme, value }: Statement): XmlElement | undefined {
  const element = REFINES[name] ?? name;
  // Without its scheme, a grade would pass for the kind of record, and another register's number for its own.
  return scheme === undefined || element === 'coverage' ? xml(`dc:${element}`, {}, value) : undefined;
}
