import { concatMap } from '../concat-map.ts';
import {
  makeRecord,
  parseGrade,
  webAddress,
  type Field,
  type HeritageRecord,
  type PlaceName,
} from '../record.ts';
import { remembering } from '../text/remembering.ts';
import { standardPeriods, type Periods } from '../time/periods.ts';
import { cellProse, cellText, NAME_SEPARATOR, TERM_SEPARATOR, UNKNOWN } from './cell-text.ts';
import type { ColumnMapping, Role, Row } from './column-mapping.ts';
import { parseDate } from './parse-date.ts';
import { parseDistance } from './parse-number.ts';
import { parsePhase } from './parse-phase.ts';
import { readDating } from './read-dating.ts';
import { readPosition, type RowGeometry } from './read-position.ts';
import { registerNumber } from './registers.ts';
import { RoleCells, type CellProblem } from './role-cells.ts';

/** What a row has besides its cells. */
export interface RowContext extends RowGeometry {
  /** For a row with no uid of its own. */
  readonly fallbackUid: string;
  /** The periods that will date the record, if they are not the standard ones. */
  readonly periods?: Periods;
}

export interface RowReading {
  readonly record: HeritageRecord;
  readonly problems: readonly CellProblem[];
  /** What was read by a guess that could be wrong, each as a clause. */
  readonly doubts: readonly string[];
}

const phaseOf = remembering(parsePhase);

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
  const phases = cells.all('types', TERM_SEPARATOR).map(phaseOf);
  const typePeriods = concatMap(phases, ({ periods }) => periods);
  const dating = readDating(cells, typePeriods, context.periods ?? standardPeriods);
  const { summary, description } = readProse(cells);
  const lastRevision = date('updated');
  const record = makeRecord({
    uid: cells.first('uid', cellText) ?? context.fallbackUid,
    entity: cells.first('entity', cellProse),
    title: cells.first('title', cellProse),
    summary,
    description,
    types: concatMap(phases, ({ types }) => types),
    periods: dating.periods,
    spans: [...dating.spans, ...concatMap(phases, ({ years }) => years && [years])],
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
  return { record, problems: cells.problems, doubts: cells.doubts };
}

/** Other names follow the summary, where every protocol carries them and a search for words finds them. */
function readProse(cells: RoleCells): Pick<HeritageRecord, 'summary' | 'description'> {
  const summary = cells.joined('summary');
  const otherNames = cells.all('otherNames', NAME_SEPARATOR).join('; ');
  const withNames = summary === undefined ? otherNames : `${summary} (${otherNames})`;
  return { summary: otherNames ? withNames : summary, description: cells.joined('description') };
}

function readPlaces(cells: RoleCells): PlaceName[] {
  const places: PlaceName[] = [];
  for (const [role, kind] of PLACE_ROLES) {
    const names = cells
      .all(role, NAME_SEPARATOR)
      .filter((name) => !UNKNOWN.test(name))
      .map(withoutUnitaryMark);
    for (const name of names.length > 1 ? new Set(names) : names) places.push({ kind, name });
  }
  return places;
}

/** Historic England marks a unitary authority: "Cornwall (UA)", "Somerset Council (UA)". */
function withoutUnitaryMark(name: string): string {
  return name.endsWith(')') ? name.replace(/( Council)? \(UA\)$/, '') : name;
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
