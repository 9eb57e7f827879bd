import { describe, expect, it } from 'vitest';
import { readRow } from '../../../core/columns/read-row.ts';
import { recogniseColumns } from '../../../core/columns/recognise-columns.ts';
import { convert } from '../../../core/geo/crs.ts';
import { withPeriodYears } from '../../../core/record.ts';
import { standardPeriods } from '../../../core/time/periods.ts';
import { formatSpan } from '../../../core/time/years.ts';

/** Reads a table that is given as a list of values for each column. */
function read(columns, options) {
  const names = Object.keys(columns);
  const rows = columns[names[0]].map((_, row) =>
    Object.fromEntries(names.map((name) => [name, columns[name][row]])),
  );
  const mapping = recogniseColumns(names, rows, options);
  const readings = rows.map((row) => readRow(mapping, row, { fallbackUid: '' }));
  const records = readings.map(({ record }) => withPeriodYears(record, standardPeriods));
  return { mapping, readings, records, spans: records.map(({ spans }) => spans.map(formatSpan).join('; ')) };
}

const Name = ['Ash Hill', 'Oak Moor', 'Yew Down'];
const PROSE = ['Here stood the old mill', 'Opened for the canal trade', 'A school for the poor'];

describe('a column', () => {
  it.each([
    ['county', 'Area', ['Co. Cork', 'Kerry', 'Clare']],
    ['county', 'Main_County_Label', ['Bucks', 'Oxon', 'Berks']],
    ['county', 'Sir', ['Sir Benfro', 'Môn', 'Powys']],
    ['types', 'What', ['Round barrow', 'Hillfort', 'Ringfort - rath']],
    ['types', 'CLASSDESC', ['Fish palace', 'Weir', 'Smithy']],
    ['types', 'MON_CLASSI', ['Weir', 'Weir', 'Smithy']],
    ['types', 'Math o Safle', ['Bryngaer', 'Castell', 'Eglwys']],
    ['periods', 'Phase', ['Roman', 'Iron Age', 'Multi-phase']],
    ['years', 'When', ['5th - 6th centuries A.D.', '6th century A.D.', 'Roman']],
    ['years', 'Date_Const', ['1800 - 1819', '1820 - 1839', '1900']],
    ['summary', 'Inscription', PROSE],
    ['uid', 'SMRS', ['ME099-001----', 'ME099-002----', 'ME099-003----']],
    ['gridRef', 'Where', ['J33807400', 'H87504520', 'O15903460']],
    ['gridRef', 'Cyfeirnod Grid', ['SH 1 2', 'SH 2 3', 'SH 3 4']],
    ['years', 'when', ['>=730', '>=685', 'by 855']],
    ['url', 'link-href', ['https://example.org/1', 'https://example.org/2', 'https://example.org/3']],
    [
      'types',
      'MONUMENT_T',
      ['Ritual site - holy well', 'Ritual site - holy well', 'Ritual site - holy well'],
    ],
    ['types', 'Site category', ['Nucleated', 'Military', 'Nucleated']],
    ['locality', 'Barony', ['Burren', 'Ross', 'Moyarta']],
    ['summary', 'Type', PROSE.map((phrase) => `${phrase}, which was pulled down in the war`)],
    [undefined, 'lead_subject_type', ['man', 'woman', 'place']],
    [undefined, 'end_date', ['', '', '']],
    [undefined, 'Civil Parish', ['True', 'False', 'True']],
    [undefined, 'Walls', ['Flint', 'Stone', 'Timber']],
    [undefined, 'Walls', ['Flint', 'Flint', 'Flint']],
    [undefined, 'Location', ['precise', 'tentative', 'precise']],
    [undefined, 'Reference', ['Coastal Survey (2000), 27', 'Notes 1974, 35', 'Notes 1975, 2']],
    [undefined, 'Area', ['E08000009', 'E08000009', 'S12000033']],
    [undefined, 'Item', ['Q85396001', 'Q85396001', 'Q85396003']],
    [undefined, 'Geometry Type', ['Point', 'Line', 'Point']],
    [undefined, 'Survey Start Year', ['1999', '2001', '2004']],
    [undefined, 'Nickname', ['Ash barrow', 'Oak henge', 'Yew camp']],
  ])('is %s when it is called %s and holds %j', (role, name, values) => {
    const { roles } = read({ Name, [name]: values }).mapping;
    expect(roles).toEqual({ title: ['Name'], ...(role && { [role]: [name] }) });
  });

  it('is known through a prefix, and the mapping says how', () => {
    const { mapping } = read({
      Main_Display_Name: Name,
      Main_Lat: [51.1, 51.2, 51.3],
      Main_Lon: [-1.1, -1.2, -1.3],
      Shire: ['Kent', 'Essex', 'Kent'],
      Stone: ['granite', 'sandstone', 'granite'],
    });
    expect(mapping).toMatchObject({
      evidence: {
        title: 'part of name',
        latitude: 'part of name',
        longitude: 'part of name',
        county: 'values',
      },
      unsearched: ['Stone'],
    });
  });

  it.each([{ overrides: { description: [] } }, { reserved: ['inscription'] }])(
    'of prose is left alone given %j',
    (options) => {
      expect(read({ Name, Inscription: PROSE }, options).mapping.others).toEqual(['Inscription']);
    },
  );
});

it('prefers a grid reference to a longitude that has lost its sign', () => {
  const { mapping, records } = read({ NGR: ['NB 4840 3222'], Latitude: ['58.2067'], Longitude: ['6.2846'] });
  expect(records[0].location.longitude).toBeCloseTo(-6.2846, 2);
  expect(mapping.notes).toEqual([expect.stringContaining('lost their minus signs')]);
});

describe('a date', () => {
  it.each([
    ['prob. 1st cent. BC', '100 BC to 1 BC'],
    ['1st cent. BC - 1st cent. AD', '100 BC to AD 100'],
    ['4th - 6th centuries A.D', 'AD 301 to AD 600'],
    ['mid to late C19', 'AD 1834 to AD 1900'],
    ['early-mid 19th century', 'AD 1801 to AD 1866'],
    ['mid-19th century', 'AD 1834 to AD 1866'],
    ['second half of the 2nd century', 'AD 151 to AD 200'],
    ['3rd millennium BC', '3000 BC to 2001 BC'],
    ['c. 1200-c. 1350', 'AD 1200 to AD 1350'],
    ['2460 to 1970 cal BC (95.4%)', '2460 BC to 1970 BC'],
    ['cal BC 2460-1970', '2460 BC to 1970 BC'],
    ['cal AD 420-560', 'AD 420 to AD 560'],
    ['4,500-4,300 cal BP', '2551 BC to 2351 BC'],
    ['10,000 BC', '10000 BC'],
    ['Late Iron Age', '100 BC to AD 43'],
    ['Iron Age (c. 300 BC)', '300 BC'],
    ['1850 BP', ''],
    ['1850±40', ''],
    ['1850 uncal BC', ''],
  ])('written %j is %j', (written, span) => {
    expect(read({ Name, Date: [written, '1850', '1900'] }).spans[0]).toBe(span);
  });

  it.each([
    [{ 'Start (BC)': ['2200'], 'End (BC)': ['1800'] }, '2200 BC to 1800 BC'],
    [{ 'Date cal BC': ['2200-1800'] }, '2200 BC to 1800 BC'],
    [{ 'From (BC/AD)': ['-50'], 'To (BC/AD)': ['50'] }, '50 BC to AD 50'],
    [{ 'Date (cal BP)': ['950'] }, 'AD 1000'],
    [{ 'Date BP': ['950'] }, ''],
    [{ LabID: ['XX-1'], Date: ['950'] }, ''],
    [{ From: ['-10.000'], To: ['-2.200'] }, '10000 BC to 2200 BC'],
    [{ From: ['43.000'], To: ['410.000'] }, 'AD 43 to AD 410'],
    [{ From: ['12th century'], To: ['late C14'] }, 'AD 1101 to AD 1400'],
    [{ From: ['1833'], To: [''] }, 'AD 1833'],
    [{ From: ['-100;1200'], To: ['0;1300'] }, '100 BC; AD 1200 to AD 1300'],
    [{ From: ['-1500'], To: ['-2200'] }, '2200 BC to 1500 BC'],
    [{ From: ['-4000'], To: ['-23351'], Period: ['Neolithic'] }, '4000 BC to 2200 BC'],
    [{ Period: ['Roman; c. 1200-1300'] }, 'AD 1200 to AD 1300; AD 43 to AD 410'],
  ])('in %j is %j', (columns, span) => expect(read(columns).spans).toEqual([span]));

  it('that is guessed at, or left out, is reported', () => {
    const { readings } = read({ From: ['1833', '-1500'], To: ['', '-2200'] });
    expect(readings.map(({ doubts }) => doubts)).toEqual([
      [expect.stringContaining('only one')],
      [expect.stringContaining('exchanged')],
    ]);
    expect(read({ Date: ['1210'], Error: ['35'] }).mapping.notes).toEqual([
      expect.stringContaining('--field "years=Date"'),
    ]);
  });
});

it.each([
  ['<p>A <b>bowl</b> barrow</p><p>&amp; <a href="x">ditch</a></p>', 'A bowl barrow & ditch'],
  ['Cist<br/>lid<script>run()</script><!-- note -->', 'Cist lid'],
  ['Pit <5 m deep, by <unknown>, a <b and c> d', 'Pit <5 m deep, by <unknown>, a <b and c> d'],
])('reads the text %j as %j', (written, text) => {
  expect(read({ Description: [written] }).records[0].summary).toBe(text);
});

it.each([
  ['BROCH (PERIOD UNKNOWN)(POSSIBLE)', ['BROCH (POSSIBLE)', 'BROCH']],
  ['Cairn [site of]', ['Cairn [site of]', 'Cairn']],
  ['BANK (EARTHWORK)', ['BANK (EARTHWORK)']],
  ['Ringfort - rath', ['Ringfort - rath', 'rath', 'Ringfort']],
  ['Ringfort - unclassified', ['Ringfort - unclassified', 'Ringfort']],
  ['Castle - Anglo-Norman masonry castle', ['Castle - Anglo-Norman masonry castle', 'Castle']],
  ['House - 17th/18th century', ['House - 17th/18th century', 'House']],
])('reads the type %j as %j', (written, types) => {
  expect(read({ Type: [written] }).records[0].types).toEqual(types);
});

describe('a table as a register exports it', () => {
  it('takes its own reference for the uid before a row counter, and mnemonics when there is no other', () => {
    expect(read({ Name, OID_: [1, 2, 3], ENTITY_ID: ['CL9', 'CL4', 'GA2'] }).mapping.roles.uid).toEqual([
      'ENTITY_ID',
    ]);
    const Key2 = [...'ABCDEFGHIJ'].map((letter) => `ABER${letter}`);
    expect(read({ Name: Key2.map(() => 'Stone'), Site: Key2 }).mapping.roles.uid).toEqual(['Site']);
  });

  it('has types when its titles are terms, and titles where only the types are filled', () => {
    expect(read({ Title: ['Awl', 'Sword', 'Palstave', 'Axe', 'Sword'] }).records[1]).toMatchObject({
      title: 'Sword',
      types: ['Sword'],
    });
    const { records } = read({ Name: ['The Ash Hoard', '', ''], Type: ['Hoard', 'Coin', 'Brooch'] });
    expect(records.map(({ title }) => title)).toEqual(['The Ash Hoard', 'Coin', 'Brooch']);
  });

  it('says when a loosely named type holds no known terms, and adds a column that does', () => {
    const { mapping } = read({
      Name,
      Social_Category: ['Elite', 'Servile', 'Elite'],
      Group: ['Villa', 'Temple', 'Villa'],
    });
    expect(mapping.roles.types).toEqual(['Group', 'Social_Category']);
    expect(mapping.notes).toEqual([expect.stringContaining('few of its values are known types')]);
  });

  it('leaves neither remarks nor the only names that its sites have unsearched', () => {
    const MAP_1842 = ['Toberbride', 'Tobermurry', 'Toberanna', 'Toberkeel', 'Toberroe'];
    const { mapping, records } = read({
      Type: MAP_1842.map(() => 'Holy well'),
      MAP_1842,
      Description: MAP_1842.map(() => 'A spring.'),
      Remarks: ['Rag tree', 'Dried up', '', '', ''],
    });
    expect(mapping.unsearched).toEqual([]);
    expect(records[0]).toMatchObject({ summary: 'A spring. (Toberbride)', description: 'Rag tree' });
  });

  it('has no place called "Not recorded"', () => {
    const { records } = read({ Name, County: ['Not recorded', 'Unknown', 'Kent'] });
    expect(records.map(({ places }) => places.length)).toEqual([0, 0, 1]);
  });

  it.each(['BRITISH_GRID', 'IRISH_GRID', 'IRISH_TM'])(
    'has no position at the origin of %s, given in degrees',
    (grid) => {
      const [x, y] = convert([0, 0], grid, 'WGS84');
      const { mapping, records } = read({ Name, Longitude: [x, -8, -7.5], Latitude: [y, 53, 49.8] });
      expect(records.map(({ location }) => location?.longitude)).toEqual([undefined, -8, -7.5]);
      const geometry = { type: 'Point', coordinates: [x, y] };
      expect(readRow(mapping, {}, { fallbackUid: '1', geometry }).record.location).toBeUndefined();
    },
  );

  it.each([
    ['Rhufeinig', 'AD 43 to AD 410'],
    ['Ôl-Ganoloesol', 'AD 1540 to AD 1901'],
    ['Oes yr Efydd', '2600 BC to 700 BC'],
    ['pre-11th century', 'AD 901 to AD 1001'],
    ['after 1850', 'AD 1850 to AD 1950'],
    ['12th century, with later additions', 'AD 1101 to AD 1200'],
    ['1840, rebuilt after a fire', 'AD 1840'],
    ['Roman (see the report, 1974)', 'AD 43 to AD 410'],
    ['1450, ±30', ''],
    ['1450 (OxA-123)', ''],
    ['Smith (1974)', ''],
  ])('dates %j as %j', (When, span) => {
    expect(read({ When: [When] }, { overrides: { years: ['When'] } }).spans).toEqual([span]);
  });

  it('reports a date that was read only in part, and keeps its text', () => {
    const [{ doubts, record }] = read({ Date: ['C12, altered', 'C13', 'C14'] }).readings;
    expect(doubts).toEqual([expect.stringContaining('only part of the date')]);
    expect(record.fields).toEqual([{ name: 'Date', value: 'C12, altered' }]);
  });
});

describe('a small number among dates', () => {
  it('is a century where the other dates lie in those centuries', () => {
    const { spans, mapping } = read({ From: ['4', '475', 'mid-7'], To: ['6', '650', '7'] });
    expect(spans).toEqual(['AD 301 to AD 600', 'AD 475 to AD 650', 'AD 634 to AD 700']);
    expect(mapping.notes).toEqual([expect.stringContaining('read as centuries')]);
  });

  it.each([
    [{ Century: ['12', '4-5', '19th'] }, ['AD 1101 to AD 1200', 'AD 301 to AD 500', 'AD 1801 to AD 1900']],
    [{ 'Start Century': ['12'], 'End Century': ['14'] }, ['AD 1101 to AD 1400']],
    [
      { From: ['10', '14', '-50'], To: ['20', '37', '5'] },
      ['AD 10 to AD 20', 'AD 14 to AD 37', '50 BC to AD 5'],
    ],
    [
      { From: ['10', '15', '1200'], To: ['410', '200', '1500'] },
      ['AD 10 to AD 410', 'AD 15 to AD 200', 'AD 1200 to AD 1500'],
    ],
  ])('is plain in %j', (columns, expected) => {
    const { spans, mapping } = read(columns);
    expect([spans, mapping.notes]).toEqual([expected, []]);
  });

  it.each([
    [['4', '6', '7'], {}],
    [['4', '1850', '1900'], {}],
    [['4', '5', '450'], { keepsFirstUid: true }],
  ])('stays a year, with a note, in %j given %j', (dates, options) => {
    const { spans, mapping } = read({ Name, Date: dates }, options);
    expect([spans[0], mapping.notes]).toEqual(['AD 4', [expect.stringContaining('If they are centuries')]]);
  });
});

it('reports a last year that has lost its BC, and goes by the period', () => {
  const { spans, readings } = read({ Period: ['Neolithic'], From: ['-4000'], To: ['2700'] });
  expect(spans).toEqual(read({ Period: ['Neolithic'] }).spans);
  expect(readings[0].problems).toMatchObject([{ value: '-4000, 2700' }]);
});

describe('the roles of a table', () => {
  const Address = ['1 High Street', '2 Mill Lane', '3 Quay Road'];
  const makers = ['The first mayor', 'A ferry pilot', 'Two weavers'];
  const Type = ['Castle', 'Castle', 'Barrow'];

  it.each([
    [
      { Site: Name, 'Object Type': ['Axe', 'Awl', 'Axe'] },
      { title: ['Site'], locality: ['Site'] },
    ],
    [
      { Site: Name, Type },
      { title: ['Site'], locality: undefined },
    ],
    [
      { Address, Person: makers },
      { title: ['Person'], people: ['Person'], locality: ['Address'] },
    ],
    [{ Address, Architect: makers }, { title: ['Address'] }],
    [{ Name, Type, Subtype: ['Shell keep', 'Adulterine', 'Bowl'] }, { types: ['Type', 'Subtype'] }],
    [{ Name, Type, Classes: ['Motte', 'Tower house', 'Round barrow'] }, { types: ['Type', 'Classes'] }],
    [{ Name, Type, 'Roof Type': ['Hipped', 'Gabled', 'Flat'] }, { types: ['Type'] }],
    [{ Name: ['b-1', 'b-2', 'b-3'] }, { uid: ['Name'], title: ['Name'] }],
    [{ Name, 'Roman Name': ['Alauna', 'Venta', 'Isca'] }, { otherNames: ['Roman Name'] }],
    [{ Name, inception_year: ['1100', '1327', '1386'] }, { years: ['inception_year'] }],
    [{ Name, Location: Name.map((near) => ({ near })) }, { locality: undefined }],
  ])('are found in %j', (columns, expected) => {
    const { roles } = read(columns).mapping;
    expect(Object.keys(expected).map((role) => roles[role])).toEqual(Object.values(expected));
  });

  it('gain no finer types when the types are named', () => {
    const { mapping } = read({ Name, Type, Subtype: Type }, { overrides: { types: ['Type'] } });
    expect(mapping.roles.types).toEqual(['Type']);
  });
});
