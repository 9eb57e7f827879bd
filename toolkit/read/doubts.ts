import { cellText, UNKNOWN } from '../../core/columns/cell-text.ts';
import type { ColumnMapping, Row } from '../../core/columns/column-mapping.ts';
import { findGridRef } from '../../core/columns/find-grid-ref.ts';
import { concatMap } from '../../core/concat-map.ts';
import { gridDistance } from '../../core/geo/distance.ts';
import { positionIn } from '../../core/geo/location.ts';
import { quote } from '../../core/input-error.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { remembering } from '../../core/text/remembering.ts';
import { namesIn, type Periods } from '../../core/time/periods.ts';
import { spansMeet } from '../../core/time/years.ts';

/** A wall or a dyke may be this far from the grid reference of one of its ends. */
const FAR_METRES = 10_000;
const namesOf = remembering(namesIn);
const NO_PERIOD = /unassigned|uncertain|unknown|undated|multi.?period/i;

/** What in a readable row would make searches go wrong, each as a clause. The record's periods are not yet dated. */
export function doubtsOf(
  record: HeritageRecord,
  row: Row,
  mapping: ColumnMapping,
  periods: Periods,
): string[] {
  const doubts = datingDoubts(record, periods);
  if (isFarFromGridRef(record, row, mapping))
    doubts.push('the grid reference is over 10 km from the other position, which was used');
  return doubts;
}

function datingDoubts({ spans, periods: labels }: HeritageRecord, periods: Periods): string[] {
  if (spans.length > 0) {
    const named = labels.flatMap((label) => periods.spansOf(label));
    return named.length === 0 || spansMeet(spans, named)
      ? []
      : ['the years lie outside the period, and searches by date go by the years'];
  }
  return concatMap(labels, (label) => (periods.find(label)?.years ? undefined : namesOf(label)))
    .filter((name) => !UNKNOWN.test(name) && !NO_PERIOD.test(name) && periods.spansOf(name).length === 0)
    .map((name) => `no years are known for the period ${quote(name)}, so searches by date miss it`);
}

function isFarFromGridRef({ location, bounds }: HeritageRecord, row: Row, { roles }: ColumnMapping): boolean {
  const [column] = roles.gridRef ?? [];
  if (!location || bounds || column === undefined) return false;
  const square = findGridRef(cellText(row[column]) ?? '');
  if (!square) return false;
  const position = positionIn(location, square.grid);
  const middle = [square.easting + square.size / 2, square.northing + square.size / 2] as const;
  return !position || gridDistance(position, middle) > FAR_METRES + square.size;
}
