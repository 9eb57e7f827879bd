import { describe, expect, it } from 'vitest';
import { formatSpan } from '../../../core/time/years.ts';
import { formatReport } from '../../../toolkit/read/format-report.ts';
import { csv, publish, read, useTables } from '../tables.ts';

useTables();

describe('a row’s date', () => {
  it.each([
    [{ 'Period From': 'Iron Age', 'Period To': 'Medieval' }, ['800 BC to AD 1540']],
    [{ periodFromName: 'Roman', periodToName: 'Roman' }, ['AD 43 to AD 410']],
    [{ 'Start Period': 'Roman', 'End Period': 'Unknown' }, ['AD 43 to AD 410']],
    [{ Period: 'Early Medieval', From: '710', To: '' }, ['AD 710 to AD 1066']],
    [{ Period: 'Iron Age', From: '0', To: '40' }, ['800 BC to AD 40']],
    [{ From: '1850', To: '9999' }, ['AD 1850 onwards']],
    [{ From: '-9999', To: '-9999' }, []],
    [{ From: '1365', To: '967 BC' }, []],
    [{ Period: 'Roman', Year: '2004' }, ['AD 43 to AD 410']],
    [{ Period: 'Roman', Year: '122' }, ['AD 122']],
  ])('is read from %j', async (cells, spans) => {
    const [record] = await read(
      csv([
        ['id', 'name', ...Object.keys(cells)],
        ['1', 'Site', ...Object.values(cells)],
      ]),
    );
    expect(record.spans.map(formatSpan)).toEqual(spans);
  });

  it.each([
    ['CORN MILL (XVIII to XIX - 1701 AD to 1900 AD (Between))', 'CORN MILL', ['AD 1701 to AD 1900']],
    ['BARRACKS (18TH CENTURY) - (20TH CENTURY)', 'BARRACKS', ['AD 1701 to AD 2000']],
    ['LONGHOUSE(S) (NORSE)', 'LONGHOUSE', []],
  ])('is taken out of the type %j', async (written, type, spans) => {
    const [record] = await read(`id,name,type\n1,Site,${written}`);
    expect([record.types.at(-1), record.spans.map(formatSpan)]).toEqual([type, spans]);
  });
});

it('reports the rows that would mislead a search', async () => {
  const { report } = await publish(
    csv([
      ['id', 'name', 'period', 'from', 'to', 'ngr', 'easting', 'northing'],
      ['1', 'Henge', 'Neolithic', '', '', 'SU 1224 4219', '412240', '142190'],
      ['2', 'Cell', 'Roman/Early Christian', '', '', 'SU14', '412240', '142190'],
      ['3', 'Villa', 'Roman', '1998', '1999', '', '', ''],
      ['4', 'Circle', 'Unknown', '', '', 'SU 1025 6995', '169950', '410250'],
    ]),
  );
  expect(formatReport(report).match(/(?<=doubtful +)row.*/g)).toEqual([
    'row 3: no years are known for the period "Early Christian", so searches by date miss it',
    'row 4: the years lie outside the period, and searches by date go by the years',
    'row 5: the grid reference is over 10 km from the other position, which was used',
  ]);
});
