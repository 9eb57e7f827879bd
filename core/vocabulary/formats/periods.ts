import { InputError, quote } from '../../input-error.ts';
import { fold } from '../../text/words.ts';
import { standardPeriods, type Period } from '../../time/periods.ts';
import { parseYear, spanOf } from '../../time/years.ts';
import { readTable, type Row } from './table.ts';

const NAMES = ['NAME', 'PERIOD', 'PERIOD_NAME', 'LABEL', 'TERM', 'VALUE'];
const STARTS = [
  'MIN_DATE',
  'FROM',
  'YEAR_FROM',
  'DATE_FROM',
  'FROM_YEAR',
  'FROM_DATE',
  'START',
  'START_DATE',
];
const ENDS = ['MAX_DATE', 'TO', 'YEAR_TO', 'DATE_TO', 'TO_YEAR', 'TO_DATE', 'END', 'END_DATE'];

/** Historic England's periods file, or any table of names with first and last years. */
export function readPeriodTable(text: string): Period[] | undefined {
  const table = readTable(text, (columns) =>
    [NAMES, STARTS, ENDS].every((names) => columns.some((column) => isOneOf(column, names))),
  );
  return table?.rows.filter((row) => row.VALID_FLAG?.toUpperCase() !== 'N').map(periodOf);
}

/** A period from its named values. One that is given no years keeps its standard ones. */
export function periodOf(row: Row): Period {
  const cell = (names: readonly string[]): string | undefined =>
    Object.entries(row).find(([column]) => isOneOf(column, names))?.[1];
  const name = cell(NAMES);
  if (name === undefined) {
    throw new InputError('BAD_FILE', `A period has no name: ${quote(Object.values(row).join(', '))}.`);
  }
  const [from, to] = [cell(STARTS), cell(ENDS)].map((text) => {
    const year = text === undefined ? undefined : parseYear(text);
    if (text === undefined || year !== undefined) return year;
    throw new InputError(
      'BAD_FILE',
      `The period ${quote(name)} has ${quote(text)} for a year. Write years as 43, -800 or 800 BC.`,
    );
  });
  const known = standardPeriods.find(name);
  return {
    // Historic England writes some names in capitals and some not.
    name: known && fold(known.name) === fold(name) ? known.name : name,
    years: spanOf(from, to) ?? known?.years,
    aliases: [cell(['SHORT_NAME']), cell(['ALT_LABEL'])].flatMap((labels) => labels?.split(/\s*,\s*/) ?? []),
  };
}

function isOneOf(column: string, names: readonly string[]): boolean {
  return names.some((name) => name.replaceAll('_', '') === column.replaceAll('_', ''));
}
