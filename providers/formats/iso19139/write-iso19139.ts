import { extentsIn } from '../../../core/geo/footprint.ts';
import { coveredRuns, type HeritageRecord } from '../../../core/record.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { optionalXml, xml, type XmlContent } from '../../../core/xml/write-xml.ts';
import { formatDecimal, formatSchemaYear } from '../dataset-extent.ts';
import { withSendableOutline } from '../sendable-outline.ts';
import { FEATURE_LEVEL, FIELD_KEYWORD_TYPE, GRADE_THESAURUS, LISTED_DATE_TYPE, PHASE } from './terms.ts';
import { gmlOutline, gmlPoint, gmlRectangle } from './write-gml.ts';

const NAMESPACES = {
  xmlns: 'http://www.isotc211.org/2005/gmd',
  'xmlns:gco': 'http://www.isotc211.org/2005/gco',
  'xmlns:gml': 'http://www.opengis.net/gml/3.2',
};
const CODE_LISTS = 'http://www.isotc211.org/2005/resources/codeList.xml';

/** An `MD_Metadata` element from which `readIso19139` gets back every searchable part of the record. */
export function writeIso19139(whole: HeritageRecord): XmlElement {
  const record = withSendableOutline(whole);
  const { dates, sources = [], url } = record;
  const level = code('MD_ScopeCode', FEATURE_LEVEL);
  return xml(
    'MD_Metadata',
    NAMESPACES,
    text('fileIdentifier', record.uid),
    nest('hierarchyLevel', level),
    text('hierarchyLevelName', record.entity),
    missing('contact'),
    dates?.metadataUpdate ? nest('dateStamp/gco:Date', dates.metadataUpdate) : missing('dateStamp'),
    nest('identificationInfo/MD_DataIdentification', identification(record)),
    nest(
      'distributionInfo/MD_Distribution/transferOptions/MD_DigitalTransferOptions/onLine/CI_OnlineResource',
      nest('linkage/URL', url),
    ),
    sources.length > 0 &&
      nest(
        'dataQualityInfo/DQ_DataQuality',
        nest('scope/DQ_Scope/level', level),
        nest(
          'lineage/LI_Lineage',
          sources.map((source) => nest('source/LI_Source', text('description', source))),
        ),
      ),
  );
}

function identification(record: HeritageRecord): XmlContent {
  const { fields = [], identifiers = [], images = [], grade } = record;
  const precision = record.location?.precision;
  const dates = [datedAs(LISTED_DATE_TYPE, record.listed), datedAs('revision', record.dates?.lastRevision)];
  return [
    nest(
      'citation/CI_Citation',
      text('title', record.title) ?? missing('title'),
      dates.some(Boolean) ? dates : missing('date'),
      identifiers.map(({ name, value }) =>
        nest('identifier/RS_Identifier', text('code', value), text('codeSpace', name)),
      ),
    ),
    text('abstract', record.summary) ?? missing('abstract'),
    record.people.map((name) =>
      nest(
        'pointOfContact/CI_ResponsibleParty',
        text('individualName', name),
        nest('role', code('CI_RoleCode', 'originator')),
      ),
    ),
    images.map(({ url, alt }) =>
      nest('graphicOverview/MD_BrowseGraphic', text('fileName', url), text('fileDescription', alt)),
    ),
    keywords('theme', record.types),
    keywords('temporal', record.periods),
    record.places.map(({ kind, name }) => keywords('place', [name], kind.toLowerCase())),
    grade && keywords('theme', [grade], GRADE_THESAURUS),
    fields.map(({ name, value }) => keywords(FIELD_KEYWORD_TYPE, [value], name)),
    nest('resourceConstraints/MD_Constraints', text('useLimitation', record.rights)),
    precision !== undefined &&
      nest('spatialResolution/MD_Resolution/distance', xml('gco:Distance', { uom: 'm' }, precision)),
    text('language', 'eng'),
    nest('extent/EX_Extent', geographicElements(record), temporalElements(record)),
    text('supplementalInformation', record.description),
  ];
}

function geographicElements(record: HeritageRecord): XmlContent {
  const { location, bounds, geometry: outline } = record;
  const gridBoxes = bounds && bounds.crs !== 'WGS84' ? extentsIn(record, bounds.crs) : [];
  const { easting, northing } = location ?? {};
  const geometries = [
    easting !== undefined && northing !== undefined && gmlPoint([easting, northing], 'BRITISH_GRID'),
    location && gmlPoint([location.longitude, location.latitude], 'WGS84'),
    ...(outline ? [gmlOutline(outline)] : gridBoxes.map(gmlRectangle)),
  ];
  return [
    extentsIn(record, 'WGS84').map((box) =>
      nest(
        'geographicElement/EX_GeographicBoundingBox',
        nest('westBoundLongitude/gco:Decimal', formatDecimal(box.minX)),
        nest('eastBoundLongitude/gco:Decimal', formatDecimal(box.maxX)),
        nest('southBoundLatitude/gco:Decimal', formatDecimal(box.minY)),
        nest('northBoundLatitude/gco:Decimal', formatDecimal(box.maxY)),
      ),
    ),
    nest(
      'geographicElement/EX_BoundingPolygon',
      geometries.map((geometry) => nest('polygon', geometry)),
    ),
  ];
}

function temporalElements({ spans, dates }: HeritageRecord): XmlContent {
  const year = (value?: number): string | undefined =>
    value === undefined ? undefined : formatSchemaYear(value);
  return [
    spans.map(({ from, to }, index) => period(`phase-${index + 1}`, PHASE, year(from), year(to))),
    coveredRuns({ dates }).map(({ from, to }, index) => period(`coverage-${index + 1}`, undefined, from, to)),
  ];
}

function period(id: string, name?: string, begin?: string, end?: string): XmlContent {
  const position = (tag: string, value?: string): XmlElement =>
    xml(tag, { indeterminatePosition: value === undefined ? 'unknown' : undefined }, value);
  return nest(
    'temporalElement/EX_TemporalExtent/extent',
    xml(
      'gml:TimePeriod',
      { 'gml:id': id },
      optionalXml('gml:name', name),
      position('gml:beginPosition', begin),
      position('gml:endPosition', end),
    ),
  );
}

function keywords(type: string, values: readonly string[], thesaurus?: string): XmlContent {
  if (values.length === 0) return undefined;
  return nest(
    'descriptiveKeywords/MD_Keywords',
    values.map((value) => text('keyword', value) ?? missing('keyword')),
    nest('type', code('MD_KeywordTypeCode', type)),
    thesaurus && nest('thesaurusName/CI_Citation', text('title', thesaurus), missing('date')),
  );
}

function datedAs(type: string, date: string | undefined): XmlContent {
  return (
    date && nest('date/CI_Date', nest('date/gco:Date', date), nest('dateType', code('CI_DateTypeCode', type)))
  );
}

/** The content inside a path of elements, or nothing when there is no content. */
function nest(path: string, ...content: XmlContent[]): XmlElement | undefined {
  const slash = path.indexOf('/');
  if (slash < 0) return optionalXml(path, content);
  return optionalXml(path.slice(0, slash), nest(path.slice(slash + 1), content));
}

function text(tag: string, value: string | undefined): XmlElement | undefined {
  return optionalXml(tag, optionalXml('gco:CharacterString', value));
}

function code(list: string, value: string): XmlElement {
  return xml(list, { codeList: `${CODE_LISTS}#${list}`, codeListValue: value });
}

/** Stands for an element that the schema demands and the record has nothing for. */
function missing(tag: string): XmlElement {
  return xml(tag, { 'gco:nilReason': 'missing' });
}
