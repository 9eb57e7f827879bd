// The ways in which data centres write a dataset's place, time and keywords. These records are model-written.
import { expect, it } from 'vitest';
import { extentsIn } from '../../../core/geo/footprint.ts';
import { fieldValues } from '../../../core/original.ts';
import { parseXml } from '../../../core/xml/parse-xml.ts';
import { readXmlRecord, withOriginal } from '../../../providers/formats/read-xml-record.ts';

const nest = (path, content) =>
  path.split('/').reduceRight((inner, tag) => `<${tag}>${inner}</${tag}>`, content);
const parts = (values) =>
  Object.entries(values)
    .map(([path, content]) => nest(path, content))
    .join('');
function read(root, values) {
  const element = parseXml(nest(root, parts(values)));
  return withOriginal(readXmlRecord(element), element);
}
const longitudesOf = (record) =>
  extentsIn(record, 'WGS84')
    .map(({ minX, maxX }) => `${minX} to ${maxX}`)
    .join(', ');
const edges = (west, east) =>
  parts({
    Southernmost_Latitude: 10,
    Northernmost_Latitude: 60,
    Westernmost_Longitude: west,
    Easternmost_Longitude: east,
  });

it.each([
  [170, -160, '-180 to -160, 170 to 180'],
  [100, -60, '-180 to -60, 100 to 180'],
  [2, -8, '-8 to 2'],
  [180, -180, '-180 to 180'],
  [0, 360, '-180 to 180'],
  [350, 355, '-10 to -5'],
  [350, 5, '-10 to 5'],
  [120, 290, '-180 to -70, 120 to 180'],
])('reads a box from %d to %d as %s', (west, east, expected) => {
  expect(longitudesOf(read('DIF', { Spatial_Coverage: edges(west, east) }))).toBe(expected);
});

it('reads DIF 10', () => {
  const record = read('DIF', {
    Entry_ID: parts({ Short_Name: 'ice', Version: 2 }),
    Science_Keywords: parts({ Topic: 'Cryosphere', Term: 'Sea ice' }),
    'Temporal_Coverage/Range_DateTime': parts({
      Beginning_Date_Time: '2001-02-03T00:00:00Z',
      Ending_Date_Time: '2002-03-04',
    }),
    'Spatial_Coverage/Geometry/Bounding_Rectangle': edges(-5, 2),
    'Organization/Organization_Name/Short_Name': 'Polar Archive',
  });
  expect(record).toMatchObject({
    uid: 'ice',
    types: ['Sea ice', 'Cryosphere'],
    dates: { coverage: { from: '2001-02-03', to: '2002-03-04' } },
  });
  expect([longitudesOf(record), fieldValues(record, 'DataCentre')]).toEqual(['-5 to 2', ['Polar Archive']]);
});

it('reads days that have no hyphens', () => {
  expect(
    read('DIF', { Temporal_Coverage: parts({ Start_Date: 20010203, Stop_Date: 20020304 }) }),
  ).toMatchObject({
    spans: [{ from: 2001, to: 2002 }],
    dates: { coverage: { from: '2001-02-03', to: '2002-03-04' } },
  });
});

it.each([
  ['2001-02-03/2002-03-04', { from: '2001-02-03', to: '2002-03-04' }],
  ['2001-02/2001-04', { from: '2001-02-01', to: '2001-04-30' }],
  ['2001-02-03T10:00:00Z/..', { from: '2001-02-03' }],
  ['2001-02-03', { from: '2001-02-03', to: '2001-02-03' }],
  ['start=2001-06; end=2001-09', { from: '2001-06-01', to: '2001-09-30' }],
])('reads the Dublin Core coverage %s to the day', (coverage, expected) => {
  const { dates, places, spans } = read('dc', { title: 'Tides', coverage });
  expect([dates?.coverage, places, spans[0].from]).toEqual([expected, [], 2001]);
});

it("gives Dublin Core's format and access rights to MEDIN's targets, and keeps its Pacific box from Britain", () => {
  const coverage = 'westlimit=170; eastlimit=-160; southlimit=40; northlimit=60';
  const record = read('dc', { title: 'Tides', format: 'text/csv', accessRights: 'restricted', coverage });
  expect(['DataFormat', 'PublicAccessLimits'].flatMap((name) => fieldValues(record, name))).toEqual([
    'text/csv',
    'restricted',
  ]);
  expect(longitudesOf(record)).toBe('-180 to -160, 170 to 180');
});

it("keeps an ISO record's languages apart, and does not take a format's maker for the data centre", () => {
  const both = (english, welsh) =>
    parts({ CharacterString: english, 'PT_FreeText/textGroup/LocalisedCharacterString': welsh });
  const record = read('MD_Metadata', {
    'contact/CI_ResponsibleParty/organisationName': both('Sea Archive', 'Archif y Môr'),
    'identificationInfo/MD_DataIdentification/descriptiveKeywords/MD_Keywords/keyword': both('Tide', 'Llanw'),
    'distributionInfo/MD_Distribution/distributionFormat/MD_Format/formatDistributor/MD_Distributor/distributorContact/CI_ResponsibleParty/organisationName':
      'Software house',
  });
  expect([record.types, fieldValues(record, 'DataCentre')]).toEqual([['Tide', 'Llanw'], ['Sea Archive']]);
});
