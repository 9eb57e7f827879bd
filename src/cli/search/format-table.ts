import { localGridAt } from '../../../core/geo/local-grid.ts';
import { printableLine } from '../../../core/text/printable.ts';
import type { ListedRecord } from './list-records.ts';

interface Column {
  readonly heading: string;
  readonly cell: (record: ListedRecord) => string;
  /** How narrow it may be cut to fit the terminal. By default it is never cut. */
  readonly least?: number;
  readonly alignRight?: boolean;
}

const GAP = '  ';

const COLUMNS: readonly Column[] = [
  { heading: 'No.', cell: ({ number }) => number?.toString() ?? '', alignRight: true },
  { heading: 'Record', cell: ({ id }) => id },
  { heading: 'Title', cell: ({ title }) => title ?? '', least: 30 },
  { heading: 'Type', cell: ({ types }) => types.join(', '), least: 10 },
  { heading: 'Period', cell: ({ periods }) => periods.join(', '), least: 10 },
  { heading: 'Grid ref', cell: (record) => gridRefOf(record) ?? '' },
  {
    heading: 'Distance',
    cell: ({ distance }) => (distance === null ? '' : length(distance)),
    alignRight: true,
  },
  { heading: 'Direction', cell: ({ direction }) => direction ?? '' },
  { heading: 'Same as', cell: ({ sameAs }) => sameAs.map(({ record }) => record.id).join(', '), least: 10 },
];

/** Records in columns, leaving out any that is empty. With no `width`, as in a pipe, nothing is cut. */
export function formatTable(records: readonly ListedRecord[], width = Infinity): string {
  const columns = COLUMNS.map((column) => {
    const cells = [column.heading, ...records.map((record) => printableLine(column.cell(record)))];
    return { ...column, cells, width: cells.reduce((most, { length }) => Math.max(most, length), 0) };
  }).filter(({ cells }) => cells.slice(1).some(Boolean));

  let excess = columns.reduce((sum, column) => sum + column.width + GAP.length, -GAP.length) - width;
  for (; excess > 0; excess--) {
    const [slackest] = columns
      .filter((column) => column.width > (column.least ?? Infinity))
      .sort((a, b) => b.width / (b.least ?? 1) - a.width / (a.least ?? 1));
    if (!slackest) break;
    slackest.width--;
  }

  const lines = columns[0]?.cells.map((_, line) =>
    columns.map((column) => fit(column.cells[line] ?? '', column.width, column.alignRight)).join(GAP),
  );
  return lines?.map((line) => `${line.trimEnd()}\n`).join('') ?? '';
}

function gridRefOf({ location }: ListedRecord): string | null {
  if (!location) return null;
  const isIrish = localGridAt([location.longitude, location.latitude]) === 'IRISH_GRID';
  return isIrish ? location.irishGridRef : location.gridRef;
}

function fit(text: string, width: number, alignRight = false): string {
  if (text.length > width) return `${text.slice(0, width - 1)}…`;
  return alignRight ? text.padStart(width) : text.padEnd(width);
}

function length(metres: number): string {
  return metres < 999.5 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`;
}
