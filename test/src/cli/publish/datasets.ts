// Model-written dataset records in the three formats that a MEDIN catalogue takes in.
const text = (tag, value) =>
  value ? `<${tag}><gco:CharacterString>${value}</gco:CharacterString></${tag}>` : '';
const code = (tag, value) =>
  value ? `<${tag}><Code codeList="list" codeListValue="${value}"/></${tag}>` : '';
const nest = (path, content) =>
  content ? path.split('/').reduceRight((inner, tag) => `<${tag}>${inner}</${tag}>`, content) : '';
const party = (name, role) =>
  name ? nest('pointOfContact/CI_ResponsibleParty', text('organisationName', name) + code('role', role)) : '';

const EDGES = ['westBoundLongitude', 'southBoundLatitude', 'eastBoundLongitude', 'northBoundLatitude'];
const box = (edges) =>
  nest(
    'geographicElement/EX_GeographicBoundingBox',
    EDGES.map((edge, at) => nest(`${edge}/gco:Decimal`, String(edges[at]))).join(''),
  );
const period = ([from, to]) =>
  nest(
    'temporalElement/EX_TemporalExtent/extent/gml:TimePeriod',
    nest('gml:beginPosition', from) + nest('gml:endPosition', to),
  );

function iso(id, { title, boxes = [], runs = [], revised, updated, ...said }) {
  const about = [
    nest(
      'citation/CI_Citation',
      text('title', title) +
        nest('date/CI_Date', revised && nest('date/gco:Date', revised) + code('dateType', 'revision')),
    ),
    text('abstract', said.abstract),
    party(said.originator, 'originator') + party(said.custodian, 'custodian'),
    nest('resourceFormat/MD_Format', text('name', said.format)),
    nest('resourceConstraints/MD_LegalConstraints', code('accessConstraints', said.access)),
    nest('topicCategory/MD_TopicCategoryCode', said.topic),
    nest('extent/EX_Extent', [...boxes.map(box), ...runs.map(period)].join('')),
  ];
  const parts = [
    text('fileIdentifier', id) + code('hierarchyLevel', said.level) + nest('dateStamp/gco:Date', updated),
    text('metadataStandardName', said.standard),
    nest('identificationInfo/MD_DataIdentification', about.join('')),
    nest('dataQualityInfo/DQ_DataQuality/lineage/LI_Lineage', text('statement', said.lineage)),
  ];
  return `<MD_Metadata xmlns="http://www.isotc211.org/2005/gmd" xmlns:gco="http://www.isotc211.org/2005/gco" xmlns:gml="http://www.opengis.net/gml/3.2">\n${parts.join('\n')}</MD_Metadata>`;
}

export const MARINE = {
  islands: iso('islands', {
    title: 'Scilly and Shetland',
    abstract: 'Snow and rain at sea.',
    boxes: [
      [-6.5, 49.8, -6.2, 50],
      [-1.5, 60, -1, 60.5],
    ],
    runs: [['1985-01-01', '1987-12-31']],
    ...{ format: 'CSV', access: 'restricted', lineage: 'Taken by dredge.', topic: 'oceans' },
    ...{
      originator: 'Lawrence Laboratory',
      custodian: 'Seabed Archive',
      standard: 'MEDIN Discovery Metadata Standard',
    },
    ...{ revised: '2001-01-01', updated: '2009-03-01' },
  }),
  january: iso('january', {
    title: 'January 1986',
    abstract: 'Hail off Cornwall.',
    boxes: [[-4.57, 50.78, -4.55, 50.79]],
    runs: [['1986-01-01', '1986-01-31']],
    ...{ format: 'NetCDF', access: 'license', lineage: 'By buoy.', topic: 'environment' },
    ...{
      originator: 'Lawrence Laboratory',
      custodian: 'Coastal Archive',
      revised: '2001-01-02',
      updated: '2009-01-01',
    },
  }),
  september: iso('september', {
    title: 'September 1986',
    abstract: 'Snow on the coast. Snow inland.',
    boxes: [[-4.02, 50.5, -4.01, 50.6]],
    runs: [['1986-09-01', '1986-09-30']],
    ...{ originator: 'Harbour Board', custodian: 'Coastal Archive', updated: '2009-02-01' },
  }),
  phases: iso('phases', {
    title: 'Two ages',
    level: 'series',
    runs: [
      ['0043', '0410'],
      ['1540', '1900'],
    ],
  }),
};

export const ATMOSPHERIC = {
  clouds:
    '<DIF xmlns="http://gcmd.gsfc.nasa.gov/Aboutus/xml/dif/"><Entry_ID>clouds</Entry_ID><Entry_Title>Clouds</Entry_Title>' +
    '<Parameters><Category>EARTH SCIENCE</Category><Topic>Atmosphere</Topic><Term>Precipitation</Term><Variable>Sleet</Variable></Parameters>' +
    '<Temporal_Coverage><Start_Date>2001-06-01</Start_Date><Stop_Date>2001-06-30</Stop_Date></Temporal_Coverage>' +
    '<Data_Center><Data_Center_Name><Short_Name>BADC</Short_Name><Long_Name>Atmospheric Repository</Long_Name></Data_Center_Name></Data_Center>' +
    '<Summary>Imagery.</Summary></DIF>',
  winds:
    '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">' +
    '<dc:identifier>winds</dc:identifier><dc:title>Winds</dc:title><dc:publisher>Upland Archive</dc:publisher>' +
    '<dc:coverage>start=2003-01-01; end=2003-01-31</dc:coverage><dc:coverage>start=2003-12-01; end=2003-12-31</dc:coverage></oai_dc:dc>',
};

/** One of these has the same uid as a public record. */
export const EMBARGOED = {
  wreck: iso('wreck', { title: 'Unannounced wreck' }),
  clouds: iso('clouds', { title: 'Unannounced clouds' }),
};
