import type { Position } from './position.ts';

export type Grid = 'BRITISH_GRID' | 'IRISH_GRID';

/** What a grid reference names: a square, by its south-west corner and its side in metres. */
export interface GridSquare {
  readonly grid: Grid;
  readonly easting: number;
  readonly northing: number;
  readonly size: number;
}

/** Five rows of five, from the north-west, without I. */
const LETTERS = 'ABCDEFGHJKLMNOPQRSTUVWXYZ';
/** The 2 km "DINTY" tetrads of a 10 km square: five columns of five, from the south-west, without O. */
const TETRADS = 'ABCDEFGHIJKLMNPQRSTUVWXYZ';
const EXTENT: Record<Grid, Position> = { BRITISH_GRID: [700_000, 1_300_000], IRISH_GRID: [500_000, 500_000] };

/**
 * Reads a British ("SU 142 850") or Irish ("J 338 740") reference of any precision, a tetrad ("SU18H"),
 * a quarter sheet ("SU18NW") or an all-figure one ("414299185015"). Undefined for anything else.
 */
export function parseGridRef(text: string): GridSquare | undefined {
  const reference = text.trim().toUpperCase();
  const square = /^\d/.test(reference) ? parseFigures(reference) : parseLettered(reference);
  return square && isOnGrid([square.easting, square.northing], square.grid) ? square : undefined;
}

/** The reference of the square that holds a position, with no more figures than `precision` supports. */
export function formatGridRef(position: Position, grid: Grid, precision = 1): string | undefined {
  if (!isOnGrid(position, grid)) return undefined;
  const [x, y] = position;
  const letter = (size: number, columns = 0, rows = 0): string =>
    LETTERS.charAt((4 - ((Math.floor(y / size) + rows) % 5)) * 5 + ((Math.floor(x / size) + columns) % 5));
  const letters = (grid === 'BRITISH_GRID' ? letter(500_000, 2, 1) : '') + letter(100_000);
  const figures = 5 - Math.min(5, Math.ceil(Math.log10(Math.max(1, precision))));
  const digits = (metres: number): string =>
    String(Math.floor(metres) % 100_000)
      .padStart(5, '0')
      .slice(0, figures);
  return `${letters} ${digits(x)} ${digits(y)}`.trim();
}

/** Whether a position lies in one of the grid's lettered squares. */
function isOnGrid([x, y]: Position, grid: Grid): boolean {
  return x >= 0 && y >= 0 && x < EXTENT[grid][0] && y < EXTENT[grid][1];
}

function parseFigures(reference: string): GridSquare | undefined {
  const match = /^(\d{6})(\d{6,7})$/.exec(reference) ?? /^(\d{5,6})(?:\s*,\s*|\s+)(\d{5,7})$/.exec(reference);
  if (!match) return undefined;
  const [easting, northing] = [Number(match[1]), Number(match[2])];
  return easting === 0 && northing === 0 ? undefined : { grid: 'BRITISH_GRID', easting, northing, size: 1 };
}

function parseLettered(reference: string): GridSquare | undefined {
  const match = /^([A-HJ-Z])?([A-HJ-Z])\s*(\d*)(?:[\s,]+(\d+))?\s*([NS][EW]|[A-NP-Z])?$/.exec(reference);
  if (!match) return undefined;
  const [, major, minor = '', first = '', second, suffix] = match;
  const digits = first + (second ?? '');
  const figures = digits.length / 2;
  if (!Number.isInteger(figures) || figures > 5 || (second && second.length !== figures)) return undefined;
  if (suffix ? figures !== 1 : figures === 0 && !major) return undefined;

  const size = 10 ** (5 - figures);
  const [column, row] = cellOf(minor);
  // The British false origin is the south-west corner of S, the third letter of the second row up.
  const [majorColumn, majorRow] = cellOf(major ?? 'S');
  const square: GridSquare = {
    grid: major ? 'BRITISH_GRID' : 'IRISH_GRID',
    easting: (majorColumn - 2) * 500_000 + column * 100_000 + Number(digits.slice(0, figures)) * size,
    northing: (majorRow - 1) * 500_000 + row * 100_000 + Number(digits.slice(figures)) * size,
    size,
  };
  return suffix ? subdivide(square, suffix) : square;
}

function cellOf(letter: string): Position {
  const index = LETTERS.indexOf(letter);
  return [index % 5, 4 - Math.floor(index / 5)];
}

function subdivide(square: GridSquare, suffix: string): GridSquare {
  const tetrad = TETRADS.indexOf(suffix);
  const [size, column, row] =
    suffix.length === 2
      ? [5000, Number(suffix.endsWith('E')), Number(suffix.startsWith('N'))]
      : [2000, Math.floor(tetrad / 5), tetrad % 5];
  return { ...square, easting: square.easting + column * size, northing: square.northing + row * size, size };
}
