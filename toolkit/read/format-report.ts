import { ROLES, type ColumnMapping, type Role } from '../../core/columns/column-mapping.ts';
import { CRS_TITLES } from '../../core/geo/crs.ts';
import { quote } from '../../core/input-error.ts';
import { counted, figures } from '../../core/text/counted.ts';
import { printable } from '../../core/text/printable.ts';
import { exampleLines, portraitLines, positionNotes, type Line } from './format-portrait.ts';
import type { Tally } from './load-report.ts';
import type { DatasetReport } from '../open-dataset.ts';

const PLACES_SHOWN = 10;

/** One line: how many records there are, and how many rows need a look. */
function summariseReport({ loaded, unlocated, repeated, refused }: DatasetReport): string {
  const rejected = refused.reduce((sum, { count }) => sum + count, 0);
  return `${figures(loaded)} loaded, ${figures(unlocated.count)} unlocated, ${figures(repeated.count)} repeated, ${figures(rejected)} refused`;
}

/** For a terminal: first whatever may be wrong, then what the records look like, then what was taken for what. */
export function formatReport(report: DatasetReport): string {
  const sections = [
    [`${report.path}: ${report.format}${report.mappingFile ? `, mapped by ${report.mappingFile}` : ''}`],
    [...positionNotes(report), ...report.notes].map(asNote),
    [
      `${summariseReport(report)}${report.reused ? ' (from the index, as nothing has changed)' : ''}`,
      ...aligned(rowLines(report)),
    ],
    aligned(portraitLines(report)),
    headed('As they will be published:', exampleLines(report)),
    headed('Columns:', columnLines(report)),
    aligned(withholdingLines(report)),
    allowingNote(report).map(asNote),
  ];
  const text = sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
  // A file's own text must not be able to steer the terminal.
  return text.split('\n').map(printable).join('\n');
}

function columnLines({ mapping, hasGeometry, hasRecords, settings, unit }: DatasetReport): Line[] {
  const lacking: Partial<Record<Role, string>> = hasRecords
    ? {}
    : { uid: `(no column, so each ${unit} is given one)`, title: '(no column)' };
  const registers = mapping.registers.map(({ register, column }) => `${column} (${register})`);
  const lines: Line[] = [
    ...ROLES.map((role): Line => [role, roleText(mapping, role) ?? lacking[role] ?? '']),
    ['geometry', hasGeometry ? `each ${unit}'s own` : ''],
    ['identifiers', registers.join(', ')],
    ['other fields', mapping.others.join(', ')],
    ['hidden', settings.hide?.join(', ') ?? ''],
    ['registered only', settings.registeredOnly?.columns?.join(', ') ?? ''],
  ];
  return lines.filter(([, text]) => text !== '');
}

function roleText({ roles, grid, datum }: ColumnMapping, role: Role): string | undefined {
  const columns = roles[role]?.join(', ');
  const system = role === 'easting' ? grid : role === 'longitude' ? datum : undefined;
  return columns !== undefined && system ? `${columns} (${CRS_TITLES[system]})` : columns;
}

function rowLines(report: DatasetReport): Line[] {
  const { unit, settings } = report;
  const where = ({ count, places }: Tally): string => {
    const more = count > PLACES_SHOWN ? ` and ${figures(count - PLACES_SHOWN)} more` : '';
    return `${unit}${count === 1 ? '' : 's'} ${places.slice(0, PLACES_SHOWN).join(', ')}${more}`;
  };
  const line = (label: string, tally: Tally, ending = ''): Line[] =>
    tally.count > 0 ? [[label, where(tally) + ending]] : [];
  const countLine = (label: string, count: number, ending = ''): Line[] =>
    count > 0 ? [[label, counted(count, 'record') + ending]] : [];
  return [
    ...line('unlocated', report.unlocated),
    ...line('far from Britain', report.distant),
    ...line('repeated', report.repeated, ': kept, with ~2, ~3 and so on after the uid'),
    ...line('joined', report.joined, ': added to the record above, which has the same uid'),
    ...report.refused.flatMap((tally) => line('refused', tally, `: for ${tally.reason}`)),
    ...report.unreadable.flatMap(({ column, expected, example, ...tally }) =>
      line('unreadable', tally, `: ${column} is not ${expected}${example && `, as in ${quote(example)}`}`),
    ),
    ...report.doubtful.flatMap((tally) => line('doubtful', tally, `: ${tally.reason}`)),
    ...countLine('blurred', report.blurred, `, to ${figures(settings.blur?.metres ?? 0)} m`),
    ...countLine('registered only', report.registeredOnly),
  ];
}

function withholdingLines({ withheld, dropped }: DatasetReport): Line[] {
  return [
    ...withheld.map(({ name, count }): Line => ['withheld', `${counted(count, 'record')}: ${name}`]),
    ...dropped.map((name): Line => [
      'dropped',
      `every blurred record's ${name}, as it may give the position`,
    ]),
  ];
}

function allowingNote({ withheld: [first] }: DatasetReport): string[] {
  if (!first) return [];
  const name = JSON.stringify(first.name);
  return [
    'Only registered users see what is withheld from blurred records, as it may say where they are. ' +
      `To show everyone a column that you have checked, add --blur-allow ${name}, ` +
      `or allow: [${name}] under blur in the mapping file.`,
  ];
}

function asNote(note: string): string {
  return `Note: ${note}`;
}

function headed(heading: string, lines: readonly Line[]): string[] {
  return lines.length > 0 ? [heading, ...aligned(lines)] : [];
}

function aligned(lines: readonly Line[]): string[] {
  const width = Math.max(...lines.map(([label]) => label.length));
  return lines.map(([label, text]) => `  ${label.padEnd(width)}  ${text}`);
}
