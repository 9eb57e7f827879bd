// The model-written records of two data centres: one that keeps DIF, and one that keeps ISO 19139.
import { NAMESPACES } from './repository.ts';

const tag = (name, ...content) => `<${name}>${content.flat().join('')}</${name}>`;
/** Nests the content in each element of a path. */
const at = (path, ...content) =>
  path.split('/').reduceRight((inner, name) => tag(name, inner), content.flat());
const text = (path, value) => at(`${path}/gco:CharacterString`, value);
const code = (name, list, value) => tag(name, `<${list} codeList="#${list}" codeListValue="${value}"/>`);

function dif({ id, title, abstract, author, centre, variable, updated, days, box }) {
  const sides = [
    'Westernmost_Longitude',
    'Southernmost_Latitude',
    'Easternmost_Longitude',
    'Northernmost_Latitude',
  ];
  const content = [
    tag('Entry_ID', id),
    tag('Entry_Title', title),
    at('Data_Set_Citation/Dataset_Creator', author),
    tag('Parameters', tag('Category', 'EARTH SCIENCE'), tag('Topic', 'Atmosphere'), tag('Term', variable)),
    tag('Temporal_Coverage', tag('Start_Date', days[0]), tag('Stop_Date', days[1])),
    tag(
      'Spatial_Coverage',
      sides.map((side, index) => tag(side, box[index])),
    ),
    at('Data_Center/Data_Center_Name/Short_Name', centre),
    tag('Summary', abstract),
    tag('Private', `shelf${id}`),
    tag('Last_DIF_Revision_Date', updated),
  ];
  return `<DIF xmlns="${NAMESPACES.dif}">${content.join('')}</DIF>`;
}

function iso({
  id,
  title,
  abstract,
  author,
  centre,
  level,
  topic,
  lineage,
  limits,
  format,
  updated,
  revised,
  spans,
  boxes,
}) {
  const party = (name, role) =>
    tag('CI_ResponsibleParty', text('organisationName', name), code('role', 'CI_RoleCode', role));
  const sides = ['westBoundLongitude', 'southBoundLatitude', 'eastBoundLongitude', 'northBoundLatitude'];
  const extent = [
    ...boxes.map((box) =>
      at(
        'geographicElement/EX_GeographicBoundingBox',
        sides.map((side, index) => at(`${side}/gco:Decimal`, box[index])),
      ),
    ),
    ...spans.map(([from, to]) =>
      at(
        'temporalElement/EX_TemporalExtent/extent/gml:TimePeriod',
        tag('gml:beginPosition', from),
        tag('gml:endPosition', to),
      ),
    ),
  ];
  const revision = at(
    'date/CI_Date',
    at('date/gco:Date', revised),
    code('dateType', 'CI_DateTypeCode', 'revision'),
  );
  const content = [
    text('fileIdentifier', id),
    code('hierarchyLevel', 'MD_ScopeCode', level),
    tag('contact', party(centre, 'pointOfContact')),
    at('dateStamp/gco:Date', updated),
    text('metadataStandardName', 'MEDIN'),
    at(
      'identificationInfo/MD_DataIdentification',
      at('citation/CI_Citation', text('title', title), revision),
      text('abstract', abstract),
      tag('pointOfContact', party(author, 'originator')),
      tag('pointOfContact', party(centre, 'distributor')),
      text('resourceFormat/MD_Format/name', format),
      at('resourceConstraints/MD_LegalConstraints', code('accessConstraints', 'MD_RestrictionCode', limits)),
      at('topicCategory/MD_TopicCategoryCode', topic),
      at('extent/EX_Extent', extent),
    ),
    text('dataQualityInfo/DQ_DataQuality/lineage/LI_Lineage/statement', lineage),
  ];
  const namespaces = `xmlns="${NAMESPACES.marine}" xmlns:gco="http://www.isotc211.org/2005/gco" xmlns:gml="http://www.opengis.net/gml/3.2"`;
  return `<MD_Metadata ${namespaces}>${content.join('')}</MD_Metadata>`;
}

const itemOf = (write) => (facts) => ({
  id: facts.id,
  title: facts.title,
  datestamp: `${facts.updated}T00:00:00Z`,
  sets: [],
  xml: write(facts),
});

export const WEATHER = [
  {
    id: 'gauges',
    title: 'Upland gauges',
    abstract: 'Snow and rain, daily',
    author: 'Lawrence Observatory',
    centre: 'Cloud Centre',
    variable: 'Precipitation',
    updated: '2011-01-01',
    days: ['2001-01-01', '2001-01-01'],
    box: [-4, 56, -3, 57],
  },
  {
    id: 'hail',
    title: 'Hail reports',
    abstract: 'Hail in summer',
    author: 'Lawrence Observatory',
    centre: 'Air Centre',
    variable: 'Storms',
    updated: '2013-01-01',
    days: ['1995-01-01', '1999-12-31'],
    box: [-2, 52, 0.5, 53],
  },
  {
    id: 'frost',
    title: 'Frost days',
    abstract: 'Snow that lay',
    author: 'Lawrence Observatory',
    centre: 'Ice Centre',
    variable: 'Temperature',
    updated: '2012-01-01',
    days: ['2002-02-03', '2005-12-31'],
    box: [-3, 54, -2, 55],
  },
].map(itemOf(dif));

export const MARINE = [
  {
    id: 'wrecks',
    title: 'Wrecks',
    abstract: 'Losses at sea',
    author: 'Salvage Trust',
    centre: 'Seabed Centre',
    level: 'series',
    topic: 'society',
    lineage: 'Sidescan sonar',
    limits: 'restricted',
    format: 'Shapefile',
    updated: '2015-01-01',
    revised: '2001-01-01',
    spans: [
      ['0043-01-01', '0410-12-31'],
      ['1540-01-01', '1900-12-31'],
    ],
    boxes: [
      [-6, 49, -5, 50],
      [1, 52, 2, 53],
    ],
  },
  {
    id: 'tides',
    title: 'Tides',
    abstract: 'Surges after snow and rain',
    author: 'Harbour Board',
    centre: 'Ocean Centre',
    level: 'dataset',
    topic: 'oceans',
    lineage: 'Float recorder',
    limits: 'copyright',
    format: 'NetCDF',
    updated: '2014-01-01',
    revised: '2010-06-01',
    spans: [['2003-01-01', '2010-12-31']],
    boxes: [[-5, 51, -4, 52]],
  },
].map(itemOf(iso));
