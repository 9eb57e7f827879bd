import { cellText } from '../../core/columns/cell-text.ts';
import type { Row } from '../../core/columns/column-mapping.ts';
import { findColumn } from '../../core/columns/recognise-columns.ts';
import { fold } from '../../core/text/words.ts';
import type { RowCondition } from './table-settings.ts';

/** The ways in which people and databases tick a box. Access writes -1. */
const TICKED = new Set(['yes', 'y', 'true', 't', '1', 'x']);
const UNTICKED = new Set(['no', 'n', 'false', 'f', '0']);

/**
 * Whether a row has any of a condition's values. It errs towards protecting a row: a value counts wherever
 * it stands in the cell, as whole words, and "*" is any value at all.
 */
export function rowTest(condition: RowCondition, columns: readonly string[]): (row: Row) => boolean {
  const tests = Object.entries(condition).map(([typed, values]) => {
    const column = findColumn(typed, columns);
    const wanted = values
      .map(fold)
      .flatMap((value) => [...([TICKED, UNTICKED].find((set) => set.has(value)) ?? [value])]);
    return (row: Row): boolean => {
      const text = cellText(row[column]);
      if (text === undefined) return values.includes('');
      const held = ` ${fold(text)} `;
      // A lone letter or figure turns up in too many texts to count anywhere but first.
      return (
        values.includes('*') ||
        wanted.some((value) =>
          value.length > 1 ? held.includes(` ${value} `) : held.startsWith(` ${value} `),
        )
      );
    };
  });
  return (row) => tests.some((test) => test(row));
}
