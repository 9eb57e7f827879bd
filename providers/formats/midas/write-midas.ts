import { formatGridRef } from '../../../core/geo/grid-ref.ts';
import type { Location } from '../../../core/geo/location.ts';
import type { Box } from '../../../core/geo/box.ts';
import type { Geometry } from '../../../core/geo/geometry.ts';
import type { HeritageRecord, RecordDates } from '../../../core/record.ts';
import type { YearSpan } from '../../../core/time/years.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { optionalXml, xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { withSendableOutline } from '../sendable-outline.ts';
import { writeWkt } from '../wkt.ts';
import { EXTENSION_NAMESPACE, MIDAS_NAMESPACE } from './namespaces.ts';

const NAMESPACES = { xmlns: MIDAS_NAMESPACE, 'xmlns:lg': EXTENSION_NAMESPACE };
const PLACE_TYPES = {
  COUNTY: 'Admin County',
  DISTRICT: 'District',
  PARISH: 'Civil Parish',
  LOCALITY: 'Locality',
} as const;
const SRS = { BRITISH_GRID: 'EPSG:27700', IRISH_GRID: 'EPSG:29902', WGS84: 'EPSG:4326' } as const;

/** One record as a MIDAS document: `monuments/monument`, or `objects/object` for a find. */
export function writeMidas(whole: HeritageRecord): XmlElement {
  const record = withSendableOutline(whole);
  return isFind(record)
    ? xml('objects', NAMESPACES, find(record))
    : xml('monuments', NAMESPACES, monument(record));
}

/** The documents that `writeMidas` gave for many records, as one list for each run of the same kind. */
export function joinMidasLists(documents: readonly XmlElement[]): XmlElement[] {
  const runs: { tag: string; items: XmlContent[] }[] = [];
  for (const { tag, children } of documents) {
    const run = runs.at(-1);
    if (run?.tag === tag) run.items.push(children);
    else runs.push({ tag, items: [children] });
  }
  return runs.map(({ tag, items }) => xml(tag, NAMESPACES, items));
}

function isFind({ entity = '' }: HeritageRecord): boolean {
  return /^(find|object|artefact)$/i.test(entity);
}

function monument(record: HeritageRecord): XmlElement {
  const types = record.types.map((type) => xml('monumenttype', {}, type));
  return xml(
    'monument',
    { 'lg:entity': record.entity },
    appellation(record),
    description(record),
    optionalXml(
      'characters',
      optionalXml('character', optionalXml('type', types, temporal(record)), spatial(record)),
    ),
    closingParts(record),
  );
}

function find(record: HeritageRecord): XmlElement {
  return xml(
    'object',
    { 'lg:entity': record.entity },
    appellation(record),
    optionalXml(
      'character',
      record.types.map((type) => xml('objecttype', {}, type)),
      optionalXml('descriptions', description(record)),
      optionalXml('manufacture', temporal(record)),
    ),
    optionalXml('discovery', spatial(record)),
    closingParts(record),
  );
}

function appellation({ uid, title, identifiers = [] }: HeritageRecord): XmlElement {
  return xml(
    'appellation',
    {},
    optionalXml('name', title),
    xml('identifier', { type: 'UID' }, uid),
    identifiers.map(({ name, value }) => xml('identifier', { type: name }, value)),
  );
}

/** Most readers look only at `full`, so a record's one text goes there. */
function description({ summary, description: full }: HeritageRecord): XmlElement | undefined {
  return optionalXml(
    'description',
    optionalXml('full', full ?? summary),
    full !== undefined && optionalXml('summary', summary),
  );
}

function temporal({ periods, spans }: HeritageRecord): XmlElement | undefined {
  const named = (tag: string, value: string | number | undefined): XmlElement | undefined =>
    optionalXml(tag, optionalXml('appellation', value));
  const span = (period?: string, years?: YearSpan): XmlElement =>
    xml('span', {}, named('display', period), named('start', years?.from), named('end', years?.to));
  // With several of either, nothing says which years belong to which period.
  return periods.length === 1 && spans.length === 1
    ? xml('temporal', {}, span(periods[0], spans[0]))
    : optionalXml(
        'temporal',
        periods.map((period) => span(period)),
        spans.map((years) => span(undefined, years)),
      );
}

function spatial({ places, location, bounds, geometry }: HeritageRecord): XmlElement | undefined {
  const { easting, northing, precision } = location ?? {};
  const onGrid = easting !== undefined && northing !== undefined;
  return optionalXml(
    'spatial',
    optionalXml(
      'place',
      optionalXml(
        'namedplace',
        places.map(({ kind, name }) => xml('location', { type: PLACE_TYPES[kind] }, name)),
      ),
      onGrid && optionalXml('gridref', formatGridRef([easting, northing], 'BRITISH_GRID', precision)),
    ),
    optionalXml(
      'geometry',
      bounds && boundingBox(bounds),
      optionalXml('spatialappellation', location && point(location), geometry && entity(geometry)),
    ),
  );
}

function boundingBox({ minX, minY, maxX, maxY, crs }: Box): XmlElement {
  const edges = [xml('minx', {}, minX), xml('miny', {}, minY), xml('maxx', {}, maxX), xml('maxy', {}, maxY)];
  return xml('boundingBox', { srs: SRS[crs] }, edges);
}

function entity(geometry: Geometry): XmlElement {
  return xml('entity', {}, xml('wkt', { srs: SRS[geometry.crs] }, writeWkt(geometry)));
}

/** The degrees travel too, because converting twice could move a point off the very edge of a search. */
function point({ easting, northing, longitude, latitude, precision }: Location): XmlContent {
  const onGrid = easting !== undefined && northing !== undefined;
  return [
    xml(
      'quickpoint',
      onGrid ? { 'lg:wgs84': `${longitude} ${latitude}` } : {},
      xml('srs', {}, onGrid ? SRS.BRITISH_GRID : SRS.WGS84),
      xml('x', {}, onGrid ? easting : longitude),
      xml('y', {}, onGrid ? northing : latitude),
    ),
    precision !== undefined && xml('precision', { units: 'm' }, precision),
  ];
}

function closingParts(record: HeritageRecord): XmlContent {
  const { grade, listed, people, sources = [], rights, url, images = [], dates, fields = [] } = record;
  return [
    optionalXml(
      'designations',
      optionalXml('designation', optionalXml('grade', grade), optionalXml('date', listed)),
    ),
    optionalXml(
      'actors',
      people.map((name) => xml('actor', {}, xml('appellation', {}, xml('name', {}, name)))),
    ),
    optionalXml(
      'references',
      sources.map((source) => xml('reference', {}, xml('description', {}, xml('full', {}, source)))),
    ),
    optionalXml('rights', optionalXml('copyright', optionalXml('statement', rights))),
    optionalXml('lg:url', url),
    images.map((image) => xml('lg:image', { alt: image.alt }, image.url)),
    dates && recordDates(dates),
    fields.map(({ name, value }) => xml('lg:field', { name }, value)),
  ];
}

function recordDates({ coverage, lastRevision, ingest, metadataUpdate }: RecordDates): XmlElement {
  return xml('lg:dates', { from: coverage?.from, to: coverage?.to, lastRevision, ingest, metadataUpdate });
}
