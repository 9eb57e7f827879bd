// Fills in the county or district of rows that name none, as `placesByPosition` does for one record. Each boundary
// is searched for as a shape, which is far quicker than trying each row against every boundary.
import { touches } from '../core/geo/shape.ts';
import type { Steps } from '../core/steps.ts';
import { FacetDictionary, type FacetColumn } from '../core/table/facet-column.ts';
import type { Boundary } from '../core/vocabulary/gazetteer.ts';
import type { Columns } from './columns.ts';
import { rowsInShape } from './positions/rows-in-shape.ts';
import { narrowed } from './storage/number-column.ts';
import { oncePerKey } from './storage/once.ts';
import { RowSet } from './storage/row-set.ts';

export function* facetByPosition(
  columns: Columns,
  field: 'COUNTY' | 'DISTRICT',
  boundaries: readonly Boundary[],
): Steps<FacetColumn> {
  const dictionary = new FacetDictionary(field);
  const stated = yield* columns.trait(field).facet(field, dictionary);
  const unnamed = columns.trait(field).rowsLacking(RowSet.full(stated.codes.length));
  if (unnamed.isEmpty) return stated;

  const codes = new Uint32Array(stated.codes);
  const lists = [...stated.lists];
  const namesOfCode = new Map<number, readonly string[]>();
  for (const { name, shape } of boundaries) {
    // A row on a border is found more than once, and each time moves on to a list with one more name.
    const codeAfter = oncePerKey((code: number) => {
      const names = [...(namesOfCode.get(code) ?? []), name];
      namesOfCode.set(lists.length, names);
      lists.push(dictionary.listOf(names, true));
      return lists.length - 1;
    });
    const inside = yield* rowsInShape(columns.positions, shape, touches, unnamed);
    for (const row of inside.rows()) codes[row] = codeAfter(codes[row] ?? 0);
  }
  return { codes: narrowed(codes), lists, values: dictionary.values };
}
