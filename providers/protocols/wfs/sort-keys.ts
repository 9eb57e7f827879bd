// Chooses the properties by which to sort. Offsets mean nothing without a fixed order, and a WFS does not say
// which of its properties is its key.
import { cellText } from '../../../core/columns/cell-text.ts';
import type { Column } from '../../families/features/feature-service.ts';
import type { Sent } from './messages/read-features.ts';

const NAMED_AS_KEY = /(id|no|num|number|ref|reference|entry|prn)$/i;
/** Values that differ throughout the sample may still repeat later, so further properties settle ties. */
const MOST_KEYS = 3;

/** Lists of properties to try, with the best first. */
export function sortKeys(columns: readonly Column[], sample: readonly Sent[]): string[][] {
  const sortable = columns.filter(({ type }) => type === 'number' || type === 'text');
  // An id such as "monuments.17" ends with the table's primary key.
  const primary = sortable.find(({ name }) =>
    sample.every(({ id, row }) => id?.endsWith(`.${cellText(row[name]) ?? ''}`)),
  );
  if (primary && sample.length > 1) return [[primary.name]];

  const ranked = sortable
    .map(({ name, type }) => ({
      name,
      distinct: new Set(sample.flatMap(({ row }) => cellText(row[name]) ?? [])).size,
      isNamed: Number(NAMED_AS_KEY.test(name)),
      isNumber: Number(type === 'number'),
    }))
    .sort((a, b) => b.distinct - a.distinct || b.isNamed - a.isNamed || b.isNumber - a.isNumber)
    .map(({ name }) => name);
  return ranked.length === 0 ? [] : [ranked.slice(0, MOST_KEYS), ranked.slice(0, 1)];
}
