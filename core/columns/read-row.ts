import {
  makeRecord,
  parseGrade,
  webAddress,
  type Field,
  type HeritageRecord,
  type PlaceName,
} from '../record.ts';
import { parseYear, spanOf, type YearSpan } from '../time/years.ts';
import { cellProse, cellText, cellValues, UNKNOWN } from './cell-text.ts';
import type { ColumnMapping, Role, Row } from './column-mapping.ts';
import { parseDate } from './parse-date.ts';
import { parseDistance } from './parse-number.ts';
import { isPeriod, parsePhase } from './parse-phase.ts';
import { parseYears } from './parse-years.ts';
import { readPosition, type Complain, type RowGeometry } from './read-position.ts';
import { registerNumber } from './registers.ts';
import { columnKey } from './role-clues.ts';

/** What a row has besides its cells. */
export interface RowContext extends RowGeometry {
  /** For a row with no uid of its own. */
  readonly fallbackUid: string;
}

/** A filled cell that could not be read. The record keeps it among its `fields`. */
export interface CellProblem {
  readonly column: string;
  readonly value: string;
  /** What it should have been: "a date". */
  readonly expected: string;
}

export interface RowReading {
  readonly record: HeritageRecord;
  readonly problems: readonly CellProblem[];
}

/** Names have commas of their own: "Bristol, City of", "Wren, Christopher". */
const NAME_SEPARATOR = /[;|]/;
const TERM_SEPARATOR = /(?:[;|,]| \/ )(?![^(]{0,500}\))/;
const LAST_YEAR = 2100;
/** What databases write, with either sign, for a year that is not known. */
const NO_YEAR = 9999;
const PLACE_ROLES = [
  ['county', 'COUNTY'],
  ['district', 'DISTRICT'],
  ['parish', 'PARISH'],
  ['locality', 'LOCALITY'],
] as const;

/** One row as a record. Its periods are not yet dated: see `withPeriodYears`. */
export function readRow(mapping: ColumnMapping, row: Row, context: RowContext): RowReading {
  const cells = new RoleCells(mapping, row);
  const date = (role: Role): string | undefined =>
    cells.parsed(role, 'a date', (text) => parseDate(text, mapping.dateOrder));
  const { location, bounds, geometry } = readPosition(mapping, row, context, cells.complain);
  const precision = cells.parsed('precision', 'a distance', parseDistance);
  const phases = cells.all('types', TERM_SEPARATOR).map(parsePhase);
  const { summary, description } = readProse(cells);
  const lastRevision = date('updated');
  const record = makeRecord({
    uid: cells.first('uid', cellText) ?? context.fallbackUid,
    entity: cells.first('entity', cellProse),
    title: cells.first('title', cellProse),
    summary,
    description,
    types: phases.flatMap(({ types }) => types),
    periods: [...readPeriods(mapping, row), ...phases.flatMap(({ periods }) => periods ?? [])],
    spans: [...readSpans(cells), ...phases.flatMap(({ years }) => years ?? [])],
    places: readPlaces(cells),
    people: cells.all('people', NAME_SEPARATOR),
    grade: cells.parsed('grade', 'a grade', parseGrade),
    listed: date('listed'),
    dates: lastRevision === undefined ? undefined : { lastRevision },
    location: location && precision ? { ...location, precision } : location,
    bounds,
    geometry,
    url: cells.parsed('url', 'a web address', webAddress),
    images: unlessEmpty(cells.all('images', /[;|] ?(?=http)/).map((url) => ({ url }))),
    rights: cells.first('rights', cellProse),
    identifiers: unlessEmpty(readIdentifiers(mapping, row)),
    sources: unlessEmpty(cells.all('sources', /\|/)),
    fields: unlessEmpty(readFields(mapping, row, cells.problems)),
  });
  return { record, problems: cells.problems };
}

/** A row's cells by role, and what was found wrong with them. */
class RoleCells {
  readonly problems: CellProblem[] = [];
  readonly #roles: ColumnMapping['roles'];
  readonly #row: Row;

  constructor({ roles }: ColumnMapping, row: Row) {
    this.#roles = roles;
    this.#row = row;
  }

  readonly complain: Complain = (column, value, expected) => {
    if (!UNKNOWN.test(value)) this.problems.push({ column, value, expected });
  };

  /** For cells that each can be read, but that make no sense together. */
  complainOf(roles: readonly Role[], expected: string): void {
    const columns = roles.flatMap((role) => this.#roles[role] ?? []);
    this.complain(
      columns.join(', '),
      columns.map((column) => cellText(this.#row[column])).join(', '),
      expected,
    );
  }

  first<T>(role: Role, read: (cell: unknown, column: string) => T | undefined): T | undefined {
    const columns = this.#roles[role];
    if (!columns) return undefined;
    for (const column of columns) {
      const value = read(this.#row[column], column);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  parsed<T>(role: Role, expected: string, parse: (text: string) => T | undefined): T | undefined {
    if (!this.#roles[role]) return undefined;
    return this.first(role, (cell, column) => {
      const text = cellText(cell);
      const value = text === undefined ? undefined : parse(text);
      if (text !== undefined && value === undefined) this.complain(column, text, expected);
      return value;
    });
  }

  all(role: Role, separator: RegExp): string[] {
    return this.#roles[role]?.flatMap((column) => cellValues(this.#row[column], separator)) ?? [];
  }

  joined(role: Role): string | undefined {
    const texts = this.#roles[role]?.map((column) => cellProse(this.#row[column])).filter(Boolean);
    return texts?.length ? texts.join(' ') : undefined;
  }
}

/** Other names follow the summary, where every protocol carries them and a search for words finds them. */
function readProse(cells: RoleCells): Pick<HeritageRecord, 'summary' | 'description'> {
  const summary = cells.joined('summary');
  const otherNames = cells.all('otherNames', NAME_SEPARATOR).join('; ');
  const withNames = summary === undefined ? otherNames : `${summary} (${otherNames})`;
  return { summary: otherNames ? withNames : summary, description: cells.joined('description') };
}

/** A first and a last period are one range, which takes in those between. */
function readPeriods({ roles: { periods: columns = [] } }: ColumnMapping, row: Row): string[] {
  const labelsOf = (column: string): string[] => cellValues(row[column], TERM_SEPARATOR);
  const first = columns.find((column) => /from|start/i.test(column));
  const last = first && columns.find((column) => /^(periods?)?(to|end)/.test(columnKey(column)));
  if (!first || !last) return columns.flatMap(labelsOf);
  const [starts, ends] = [labelsOf(first), labelsOf(last)];
  if (starts.length !== ends.length) return columns.flatMap(labelsOf);
  const ranges = starts.flatMap((start, phase) => {
    const end = ends[phase] ?? start;
    return start !== end && isPeriod(start) && isPeriod(end) ? `${start} to ${end}` : [start, end];
  });
  return [...columns.filter((column) => column !== first && column !== last).flatMap(labelsOf), ...ranges];
}

/** A site with several phases lists their first years in one cell, and their last years in another. */
function readSpans(cells: RoleCells): YearSpan[] {
  const each = <T>(role: Role, expected: string, parse: (text: string) => T | undefined): (T | undefined)[] =>
    cells.parsed(role, expected, (text) => {
      const parts = text.split(NAME_SEPARATOR).map((part) => part.trim());
      const values = parts.map(parse);
      return parts.some((part, index) => part && values[index] === undefined) ? undefined : values;
    }) ?? [];
  const starts = each('from', 'a year', parseYear);
  const ends = each('to', 'a year', parseYear);
  const phases = (starts.length > ends.length ? starts : ends).map((_, phase) => {
    const [from, to] = [starts[phase], ends[phase]].map((year) =>
      Math.abs(year ?? 0) === NO_YEAR ? undefined : year,
    );
    // Years that run backwards, or that start in the future, have lost their BC.
    const latestStart = Math.min(Math.abs(to ?? Infinity), LAST_YEAR);
    if (from === undefined || from <= latestStart) return spanOf(from, to);
    cells.complainOf(['from', 'to'], 'a span from earlier to later (write 800 BC or -800)');
    return undefined;
  });
  return [...phases, ...each('years', 'a year or a range of years', parseYears)].filter(
    (span) => span !== undefined,
  );
}

function readPlaces(cells: RoleCells): PlaceName[] {
  const places = new Map<string, PlaceName>();
  for (const [role, kind] of PLACE_ROLES) {
    for (const written of cells.all(role, NAME_SEPARATOR)) {
      // Historic England marks a unitary authority: "Cornwall (UA)", "Somerset Council (UA)".
      const name = written.replace(/( Council)? \(UA\)$/, '');
      places.set(kind + name, { kind, name });
    }
  }
  return [...places.values()];
}

function readIdentifiers({ registers }: ColumnMapping, row: Row): Field[] {
  const identifiers: Field[] = [];
  for (const { register: name, column } of registers) {
    const value = registerNumber(name, cellText(row[column]) ?? '');
    if (value === undefined || identifiers.some((known) => known.name === name && known.value === value))
      continue;
    identifiers.push({ name, value });
  }
  return identifiers;
}

function readFields({ others }: ColumnMapping, row: Row, problems: readonly CellProblem[]): Field[] {
  const fields: Field[] = [];
  for (const name of others) {
    const value = cellText(row[name]);
    if (value !== undefined) fields.push({ name, value });
  }
  for (const { column, value } of problems) fields.push({ name: column, value });
  return fields;
}

function unlessEmpty<T>(items: T[]): T[] | undefined {
  return items.length > 0 ? items : undefined;
}
