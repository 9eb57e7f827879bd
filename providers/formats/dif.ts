import { extentIn } from '../../core/geo/shape.ts';
import { webAddress, type Field, type HeritageRecord } from '../../core/record.ts';
import { select, textAt, textsAt, type XmlElement } from '../../core/xml/element.ts';
import { optionalXml, xml } from '../../core/xml/write-xml.ts';
import {
  anyDates,
  coverageOf,
  degreesBox,
  firstDayOf,
  footprintOf,
  formatDecimal,
  runsOfDays,
  spansOf,
  type WrittenPeriod,
} from './dataset-extent.ts';

/** DIF's elements, by the MEDIN term targets that search them. */
const FIELD_PATHS = {
  TopicCategory: 'ISO_Topic_Category',
  Lineage: 'Quality',
  PublicAccessLimits: 'Access_Constraints',
  DataOriginator: 'Originating_Center',
  DataFormat: 'Distribution/Distribution_Format',
};

/** Reads a `DIF` element of NASA's Directory Interchange Format, version 9. */
export function readDif(dif: XmlElement): Partial<HeritageRecord> {
  const uid = textAt(dif, 'Entry_ID');
  const periods = select(dif, 'Temporal_Coverage').map((period): WrittenPeriod => [
    textAt(period, 'Start_Date'),
    textAt(period, 'Stop_Date'),
  ]);
  const boxes = select(dif, 'Spatial_Coverage').map((box) =>
    degreesBox(
      signed(textAt(box, 'Westernmost_Longitude')),
      signed(textAt(box, 'Southernmost_Latitude')),
      signed(textAt(box, 'Easternmost_Longitude')),
      signed(textAt(box, 'Northernmost_Latitude')),
    ),
  );
  const fields = Object.entries(FIELD_PATHS).flatMap(([name, path]) =>
    textsAt(dif, path).map((value): Field => ({ name, value })),
  );
  const sources = textsAt(dif, 'Reference');
  return {
    ...(uid && { uid }),
    entity: 'dataset',
    title: textAt(dif, 'Entry_Title'),
    summary: textAt(dif, 'Summary/Abstract') ?? textAt(dif, 'Summary'),
    types: [...narrowestAt(dif, 'Parameters'), ...textsAt(dif, 'Keyword')],
    periods: textsAt(dif, 'Paleo_Temporal_Coverage/Chronostratigraphic_Unit/Detailed_Classification'),
    spans: spansOf(periods),
    places: narrowestAt(dif, 'Location').map((name) => ({ kind: 'LOCALITY', name })),
    people: [
      ...textsAt(dif, 'Data_Set_Citation/Dataset_Creator'),
      ...textsAt(dif, 'Data_Set_Citation/Dataset_Publisher'),
      ...textsAt(dif, 'Originating_Center'),
    ],
    dates: anyDates({
      coverage: coverageOf(periods),
      metadataUpdate: firstDayOf(textAt(dif, 'Last_DIF_Revision_Date') ?? textAt(dif, 'DIF_Creation_Date')),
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
  const box = extentIn(record, 'WGS84');
  const each = (tag: string, values: readonly string[]): XmlElement[] =>
    values.map((value) => xml(tag, {}, value));
  return xml(
    'DIF',
    { xmlns: 'http://gcmd.gsfc.nasa.gov/Aboutus/xml/dif/' },
    xml('Entry_ID', {}, record.uid),
    xml('Entry_Title', {}, record.title),
    each('Dataset_Creator', record.people).map((creator) => xml('Data_Set_Citation', {}, creator)),
    xml('Parameters', {}, xml('Category'), xml('Topic'), xml('Term')),
    each('Keyword', record.types),
    runsOfDays(record).map(({ from, to }) =>
      optionalXml('Temporal_Coverage', optionalXml('Start_Date', from), optionalXml('Stop_Date', to)),
    ),
    each('Detailed_Classification', record.periods).map((period) =>
      xml('Paleo_Temporal_Coverage', {}, xml('Chronostratigraphic_Unit', {}, xml('Eon'), period)),
    ),
    box &&
      xml(
        'Spatial_Coverage',
        {},
        xml('Southernmost_Latitude', {}, formatDecimal(box.minY)),
        xml('Northernmost_Latitude', {}, formatDecimal(box.maxY)),
        xml('Westernmost_Longitude', {}, formatDecimal(box.minX)),
        xml('Easternmost_Longitude', {}, formatDecimal(box.maxX)),
      ),
    record.places.map(({ name }) =>
      xml('Location', {}, xml('Location_Category'), xml('Detailed_Location', {}, name)),
    ),
    optionalXml('Use_Constraints', record.rights),
    xml(
      'Data_Center',
      {},
      xml('Data_Center_Name', {}, xml('Short_Name')),
      xml('Personnel', {}, xml('Role'), xml('Last_Name')),
    ),
    each('Reference', record.sources ?? []),
    xml('Summary', {}, [record.summary, record.description].filter(Boolean).join('\n\n')),
    optionalXml('Related_URL', optionalXml('URL', record.url)),
    xml('Metadata_Name', {}, 'CEOS IDN DIF'),
    xml('Metadata_Version', {}, '9.4'),
    optionalXml('Last_DIF_Revision_Date', record.dates?.metadataUpdate),
  );
}

/** Keywords and places are paths through a hierarchy, of which the last step says most. */
function narrowestAt(dif: XmlElement, path: string): string[] {
  return select(dif, path).flatMap((entry) => textsAt(entry, '*').at(-1) ?? textAt(entry) ?? []);
}

/** DIF allows "12.5W" for -12.5. */
function signed(degrees: string | undefined): string | undefined {
  return degrees?.replace(/^([\d.]+) ?[NE]$/i, '$1').replace(/^([\d.]+) ?[SW]$/i, '-$1');
}
