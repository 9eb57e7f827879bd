import { cellText } from '../../core/columns/cell-text.ts';
import type { ColumnMapping, Row } from '../../core/columns/column-mapping.ts';
import { readRow, type RowReading } from '../../core/columns/read-row.ts';
import type { CellProblem } from '../../core/columns/role-cells.ts';
import { findColumn } from '../../core/columns/recognise-columns.ts';
import { columnKey } from '../../core/columns/role-clues.ts';
import { hexDigest } from '../../core/digest.ts';
import type { Crs } from '../../core/geo/crs.ts';
import { InputError, quote } from '../../core/input-error.ts';
import { makeRecord, withPeriodYears, type HeritageRecord } from '../../core/record.ts';
import type { Periods } from '../../core/time/periods.ts';
import type { TableRow } from './formats/table.ts';
import { Allowance } from './allowance.ts';
import { blur, blurringDoubts, revealsPosition, ROW_COUNTER } from './blur.ts';
import { combined, type Resource } from './continuations.ts';
import { doubtsOf } from './doubts.ts';
import { rowTest } from './row-condition.ts';
import type { Survey } from './survey.ts';
import type { TableSettings } from './table-settings.ts';

/** A row as each level of user may see it. Nothing that is left out here reaches the index. */
export interface MadeRecord {
  readonly forRegistered: HeritageRecord;
  /** Absent when the row is for registered users only. */
  readonly forAnyone?: HeritageRecord;
  readonly problems: readonly CellProblem[];
  readonly doubts: readonly string[];
  /** An earlier row had its id, so it has been given a longer one. */
  readonly repeated: boolean;
  readonly blurred: boolean;
  /** The columns or parts that only registered users are shown, because the row is blurred. */
  readonly withheld: readonly string[];
}

/** Turns a table's rows, in order, into records with distinct uids, applying what the publisher withholds. */
export class RecordMaker {
  /** Whether the mapping keeps any rows or columns for registered users, apart from what blurring withholds. */
  readonly restricts: boolean;
  readonly #allowance: Allowance;
  readonly #mapping: ColumnMapping;
  readonly #publicMapping: ColumnMapping | undefined;
  readonly #privateColumns: readonly string[];
  readonly #isRestricted: (row: Row) => boolean;
  readonly #blurOf: (row: Row) => number | undefined;
  readonly #hidesOrder: boolean;
  readonly #periods: Periods;
  readonly #crs: Crs | undefined;
  readonly #uses = new Map<string, number>();
  #rowsMade = 0;

  constructor(survey: Survey, settings: TableSettings, periods: Periods, crs: Crs | undefined) {
    const { mapping, columns } = survey;
    const { registeredOnly: { columns: typed = [], where } = {}, blur: blurring } = settings;
    const restricted = typed.map((name) => findColumn(name, columns));
    const isSensitive = blurring?.where ? rowTest(blurring.where, columns) : () => true;
    this.restricts = restricted.length > 0 || where !== undefined;
    this.#mapping = mapping;
    this.#publicMapping = restricted.length > 0 ? without(mapping, restricted) : undefined;
    this.#privateColumns = [...restricted, ...(settings.hide ?? []).map((name) => findColumn(name, columns))];
    this.#allowance = new Allowance(settings, { ...survey, mapping: this.#publicMapping ?? mapping });
    this.#isRestricted = where ? rowTest(where, columns) : () => false;
    this.#blurOf = (row) => (blurring && isSensitive(row) ? blurring.metres : undefined);
    this.#hidesOrder = blurring !== undefined;
    this.#periods = periods;
    this.#crs = crs;
  }

  /** What any one of a resource's rows asks to be blurred or restricted, all of it is. */
  make(rows: Resource): MadeRecord {
    const [row] = rows;
    const metres = rows.map(({ cells }) => this.#blurOf(cells)).find((each) => each !== undefined);
    const { record: exact, problems, doubts } = this.#read(this.#mapping, rows);
    const full = this.#shown(exact, metres);
    const partial = this.#forAnyone(rows, metres) ?? full;
    const isRestricted = rows.some(({ cells }) => this.#isRestricted(cells));

    const given = this.#uidOf(row, exact, metres);
    this.#rowsMade += rows.length;
    // Only what anyone may see is hashed, or a guess at the rest could be checked against the hash.
    const uid = this.#distinct(
      given ?? hexDigest(JSON.stringify({ ...partial, uid: '', geometry: undefined }), 10),
    );
    const named = (record: HeritageRecord): HeritageRecord =>
      record.uid === uid ? record : { ...record, uid };
    return {
      forRegistered: named(full),
      forAnyone: isRestricted ? undefined : named(partial),
      problems,
      doubts: [
        ...doubts,
        ...doubtsOf(exact, row.cells, this.#mapping, this.#periods),
        ...(metres === undefined ? [] : blurringDoubts(exact)),
      ],
      repeated: given !== undefined && uid !== given,
      blurred: metres !== undefined,
      withheld:
        metres === undefined || isRestricted
          ? []
          : [...new Set(rows.flatMap(({ cells }) => this.#allowance.withheldFrom(full, cells)))],
    };
  }

  #shown(record: HeritageRecord, metres: number | undefined): HeritageRecord {
    return withPeriodYears(
      metres === undefined ? record : blur(record, metres, this.#mapping),
      this.#periods,
    );
  }

  /** Undefined when there is no column to keep from anyone. */
  #forAnyone(rows: Resource, metres: number | undefined): HeritageRecord | undefined {
    if (metres === undefined) {
      return this.#publicMapping && this.#shown(this.#read(this.#publicMapping, rows).record, metres);
    }
    const { record } = this.#read(this.#allowance.mapping, rows);
    return this.#allowance.narrow(this.#shown(record, metres));
  }

  /** The record's uid is empty when the row has none. */
  #read(mapping: ColumnMapping, rows: Resource): RowReading {
    if (rows.length === 1) return this.#readRow(mapping, rows[0]);
    return combined(
      rows.map((row) => this.#readRow(mapping, row)),
      mapping,
      this.#periods,
    );
  }

  #readRow(mapping: ColumnMapping, { cells, geometry, record }: TableRow): RowReading {
    if (!record)
      return readRow(mapping, cells, { fallbackUid: '', geometry, crs: this.#crs, periods: this.#periods });
    const fields = record.fields?.filter(({ name }) => mapping.others.includes(name));
    // The original would show whatever has been left out.
    const original = fields?.length === record.fields?.length ? record.original : undefined;
    return {
      record: makeRecord({ ...record, uid: record.uid ?? '', fields, original }),
      problems: [],
      doubts: [],
    };
  }

  /** Undefined when blurring leaves the row with no uid that can be shown. */
  #uidOf(row: TableRow, exact: HeritageRecord, metres: number | undefined): string | undefined {
    const [column] = this.#mapping.roles.uid ?? [];
    // A feature's id is often a copy of one of its columns.
    const id = this.#privateColumns.some((name) => cellText(row.cells[name]) === row.id) ? undefined : row.id;
    if (!this.#hidesOrder)
      return exact.uid || (id ?? `${column === undefined ? '' : 'row-'}${this.#rowsMade + 1}`);
    // Numbers that follow the table's order, spell out a position or can be looked up would undo the blurring.
    if (exact.uid === '' || ROW_COUNTER.test(columnKey(column ?? ''))) return undefined;
    if (metres === undefined) return exact.uid;
    return revealsPosition(exact, metres) || this.#allowance.withholdsUid(exact) ? undefined : exact.uid;
  }

  #distinct(wanted: string): string {
    const uses = (this.#uses.get(wanted) ?? 0) + 1;
    this.#uses.set(wanted, uses);
    return uses === 1 ? wanted : this.#distinct(`${wanted}~${uses}`);
  }
}

function without(mapping: ColumnMapping, columns: readonly string[]): ColumnMapping {
  const uid = mapping.roles.uid?.find((column) => columns.includes(column));
  if (uid !== undefined) {
    throw new InputError(
      'BAD_CONFIGURATION',
      `${quote(uid)} is each record's uid, which everyone sees. Choose another uid, or do not restrict it.`,
    );
  }
  const isPublic = (column: string): boolean => !columns.includes(column);
  const roles = Object.entries(mapping.roles).map(([role, names]) => [role, names.filter(isPublic)] as const);
  return {
    ...mapping,
    roles: Object.fromEntries(roles.filter(([, names]) => names.length > 0)),
    others: mapping.others.filter(isPublic),
    registers: mapping.registers.filter(({ column }) => isPublic(column)),
  };
}
