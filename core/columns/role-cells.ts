// Gives a row's cells by role, and gathers what is found wrong with them while it is read.
import { concatMap } from '../concat-map.ts';
import { cellProse, cellText, cellValues, UNKNOWN } from './cell-text.ts';
import type { ColumnMapping, Role, Row } from './column-mapping.ts';
import type { Complain } from './read-position.ts';

/** A filled cell that could not be read. The record keeps it among its `fields`. */
export interface CellProblem {
  readonly column: string;
  readonly value: string;
  /** What it should have been: "a date". */
  readonly expected: string;
}

export class RoleCells {
  readonly problems: CellProblem[] = [];
  /** What was read, but by a guess that could be wrong, each as a clause. */
  readonly doubts: string[] = [];
  readonly mapping: ColumnMapping;
  readonly row: Row;

  constructor(mapping: ColumnMapping, row: Row) {
    this.mapping = mapping;
    this.row = row;
  }

  readonly complain: Complain = (column, value, expected) => {
    if (!UNKNOWN.test(value)) this.problems.push({ column, value, expected });
  };

  /** For cells that each can be read, but that make no sense together. */
  complainOf(roles: readonly Role[], expected: string): void {
    const columns = roles.flatMap((role) => this.mapping.roles[role] ?? []);
    this.complain(
      columns.join(', '),
      columns.map((column) => cellText(this.row[column])).join(', '),
      expected,
    );
  }

  first<T>(role: Role, read: (cell: unknown, column: string) => T | undefined): T | undefined {
    const columns = this.mapping.roles[role];
    if (!columns) return undefined;
    for (const column of columns) {
      const value = read(this.row[column], column);
      if (value !== undefined) return value;
    }
    return undefined;
  }

  parsed<T>(
    role: Role,
    expected: string,
    parse: (text: string, column: string) => T | undefined,
  ): T | undefined {
    if (!this.mapping.roles[role]) return undefined;
    return this.first(role, (cell, column) => {
      const text = cellText(cell);
      const value = text === undefined ? undefined : parse(text, column);
      if (text !== undefined && value === undefined) this.complain(column, text, expected);
      return value;
    });
  }

  all(role: Role, separator: RegExp): string[] {
    const columns = this.mapping.roles[role];
    return columns ? concatMap(columns, (column) => cellValues(this.row[column], separator)) : [];
  }

  joined(role: Role): string | undefined {
    const texts = this.mapping.roles[role]?.map((column) => cellProse(this.row[column])).filter(Boolean);
    return texts?.length ? texts.join(' ') : undefined;
  }
}
