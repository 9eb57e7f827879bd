import type { Box } from '../../core/geo/box.ts';
import { extentsIn } from '../../core/geo/footprint.ts';
import { DATA_CENTRE, fieldValues } from '../../core/original.ts';
import { webAddress, type Field, type HeritageRecord } from '../../core/record.ts';
import { select, textAt, textsAt, type XmlElement } from '../../core/xml/element.ts';
import { optionalXml, xml } from '../../core/xml/write-xml.ts';
import {
  anyDates,
  coverageOf,
  degreesBoxes,
  firstDayOf,
  footprintOf,
  formatDecimal,
  runsOfDays,
  spansOf,
  type WrittenPeriod,
} from './dataset-extent.ts';

/** DIF's elements, by the MEDIN term targets that search them. Here and below, version 10's names come second. */
const FIELD_PATHS = {
  TopicCategory: ['ISO_Topic_Category'],
  Lineage: ['Quality'],
  PublicAccessLimits: ['Access_Constraints'],
  DataOriginator: ['Originating_Center'],
  DataFormat: ['Distribution/Distribution_Format'],
  [DATA_CENTRE]: ['Data_Center/Data_Center_Name/Short_Name', 'Organization/Organization_Name/Short_Name'],
};
const UPDATE_PATHS = [
  'Last_DIF_Revision_Date',
  'Metadata_Dates/Metadata_Last_Revision',
  'DIF_Creation_Date',
  'Metadata_Dates/Metadata_Creation',
];

/** Reads a `DIF` element of NASA's Directory Interchange Format, version 9 or 10. */
export function readDif(dif: XmlElement): Partial<HeritageRecord> {
  const uid = textAt(dif, 'Entry_ID/Short_Name') ?? textAt(dif, 'Entry_ID');
  const periods = select(dif, 'Temporal_Coverage').flatMap(periodsIn);
  const boxes = select(dif, 'Spatial_Coverage').flatMap(boxesIn);
  const fields = Object.entries(FIELD_PATHS).flatMap(([name, paths]) =>
    textsAtAny(dif, paths).map((value): Field => ({ name, value })),
  );
  const sources = textsAt(dif, 'Reference');
  return {
    ...(uid && { uid }),
    entity: 'dataset',
    title: textAt(dif, 'Entry_Title'),
    summary: textAt(dif, 'Summary/Abstract') ?? textAt(dif, 'Summary'),
    types: [
      ...[...select(dif, 'Parameters'), ...select(dif, 'Science_Keywords')].flatMap(levelsOf),
      ...textsAtAny(dif, ['Keyword', 'Ancillary_Keyword']),
    ],
    periods: textsAt(dif, 'Paleo_Temporal_Coverage/Chronostratigraphic_Unit/Detailed_Classification'),
    spans: spansOf(periods),
    places: select(dif, 'Location')
      .flatMap((location) => levelsOf(location).slice(0, 1))
      .map((name) => ({ kind: 'LOCALITY', name })),
    people: [
      ...textsAt(dif, '*/Dataset_Creator'),
      ...textsAt(dif, '*/Dataset_Publisher'),
      ...textsAt(dif, 'Originating_Center'),
      ...investigatorsOf(dif),
    ],
    dates: anyDates({
      ...coverageOf(periods),
      metadataUpdate: textsAtAny(dif, UPDATE_PATHS).map(firstDayOf).find(Boolean),
      lastRevision: firstDayOf(textAt(dif, 'Metadata_Dates/Data_Last_Revision')),
    }),
    ...footprintOf(boxes),
    url: [...textsAt(dif, 'Related_URL/URL'), ...textsAt(dif, '*/Online_Resource')].find(webAddress),
    rights: textAt(dif, 'Use_Constraints'),
    sources: sources.length > 0 ? sources : undefined,
    fields: fields.length > 0 ? fields : undefined,
  };
}

/** DIF has no place for a grade, a listing date, the kinds of place or years BC, and these are left out. */
export function writeDif(record: HeritageRecord): XmlElement {
  const each = (tag: string, values: readonly string[]): XmlElement[] =>
    values.map((value) => xml(tag, {}, value));
  const field = (name: keyof typeof FIELD_PATHS): string[] => fieldValues(record, name);
  const joined = (name: keyof typeof FIELD_PATHS): string => field(name).join('; ');
  return xml(
    'DIF',
    { xmlns: 'http://gcmd.gsfc.nasa.gov/Aboutus/xml/dif/' },
    xml('Entry_ID', {}, record.uid),
    xml('Entry_Title', {}, record.title),
    each('Dataset_Creator', record.people).map((creator) => xml('Data_Set_Citation', {}, creator)),
    xml('Parameters', {}, xml('Category'), xml('Topic'), xml('Term')),
    each('ISO_Topic_Category', field('TopicCategory')),
    each('Keyword', record.types),
    runsOfDays(record).map(({ from, to }) =>
      optionalXml('Temporal_Coverage', optionalXml('Start_Date', from), optionalXml('Stop_Date', to)),
    ),
    each('Detailed_Classification', record.periods).map((period) =>
      xml('Paleo_Temporal_Coverage', {}, xml('Chronostratigraphic_Unit', {}, xml('Eon'), period)),
    ),
    extentsIn(record, 'WGS84').map((box) =>
      xml(
        'Spatial_Coverage',
        {},
        xml('Southernmost_Latitude', {}, formatDecimal(box.minY)),
        xml('Northernmost_Latitude', {}, formatDecimal(box.maxY)),
        xml('Westernmost_Longitude', {}, formatDecimal(box.minX)),
        xml('Easternmost_Longitude', {}, formatDecimal(box.maxX)),
      ),
    ),
    record.places.map(({ name }) =>
      xml('Location', {}, xml('Location_Category'), xml('Detailed_Location', {}, name)),
    ),
    optionalXml('Quality', joined('Lineage')),
    optionalXml('Access_Constraints', joined('PublicAccessLimits')),
    optionalXml('Use_Constraints', record.rights),
    optionalXml('Originating_Center', joined('DataOriginator')),
    xml(
      'Data_Center',
      {},
      xml('Data_Center_Name', {}, xml('Short_Name', {}, field(DATA_CENTRE)[0])),
      xml('Personnel', {}, xml('Role'), xml('Last_Name')),
    ),
    each('Distribution_Format', field('DataFormat')).map((format) => xml('Distribution', {}, format)),
    each('Reference', record.sources ?? []),
    xml('Summary', {}, [record.summary, record.description].filter(Boolean).join('\n\n')),
    optionalXml('Related_URL', optionalXml('URL', record.url)),
    xml('Metadata_Name', {}, 'CEOS IDN DIF'),
    xml('Metadata_Version', {}, '9.4'),
    optionalXml('Last_DIF_Revision_Date', record.dates?.metadataUpdate),
  );
}

function textsAtAny(parent: XmlElement, paths: readonly string[]): string[] {
  return paths.flatMap((path) => textsAt(parent, path));
}

function periodsIn(coverage: XmlElement): WrittenPeriod[] {
  return [
    [textAt(coverage, 'Start_Date'), textAt(coverage, 'Stop_Date')],
    ...select(coverage, 'Range_DateTime').map((range): WrittenPeriod => [
      textAt(range, 'Beginning_Date_Time'),
      textAt(range, 'Ending_Date_Time'),
    ]),
    ...textsAt(coverage, 'Single_DateTime').map((time): WrittenPeriod => [time, time]),
  ];
}

function boxesIn(coverage: XmlElement): Box[] {
  const boxes = [coverage, ...select(coverage, 'Geometry/Bounding_Rectangle')].flatMap((box) =>
    degreesBoxes(
      signed(textAt(box, 'Westernmost_Longitude')),
      signed(textAt(box, 'Southernmost_Latitude')),
      signed(textAt(box, 'Easternmost_Longitude')),
      signed(textAt(box, 'Northernmost_Latitude')),
    ),
  );
  const points = select(coverage, 'Geometry/Point').flatMap((point) => {
    const [x, y] = [textAt(point, 'Point_Longitude'), textAt(point, 'Point_Latitude')];
    return degreesBoxes(x, y, x, y);
  });
  return [...boxes, ...points];
}

/** A parameter or a place is a path through a hierarchy. Its last step says most, and so comes first here. */
function levelsOf(entry: XmlElement): string[] {
  const levels = textsAt(entry, '*').reverse();
  return levels.length > 0 ? levels : textsAt(entry, '');
}

function investigatorsOf(dif: XmlElement): string[] {
  return select(dif, 'Personnel')
    .filter((person) => textsAt(person, 'Role').some((role) => /investigator/i.test(role)))
    .flatMap((person) => [person, ...select(person, 'Contact_Person')])
    .map((person) => ['First', 'Middle', 'Last'].flatMap((part) => textsAt(person, `${part}_Name`)).join(' '))
    .filter(Boolean);
}

/** DIF allows "12.5W" for -12.5. */
function signed(degrees: string | undefined): string | undefined {
  return degrees?.replace(/^([\d.]+) ?[NE]$/i, '$1').replace(/^([\d.]+) ?[SW]$/i, '-$1');
}
