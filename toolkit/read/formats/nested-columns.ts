// Gives what is inside the objects of a JSON list's items columns of its own, such as "location.county".
import type { Row } from '../../../core/columns/column-mapping.ts';
import { columnKey } from '../../../core/columns/role-clues.ts';
import { isObject } from './linked-places.ts';
import type { ReadOptions } from './table.ts';

type Cell = [name: string, value: unknown];

const DEEPEST = 3;
/** An object with more keys than this is a look-up table, and no group of columns. */
const LARGEST_GROUP = 20;

export function flattenerFor({ version, hide = [], registeredOnly }: ReadOptions): (item: Row) => Row {
  const withheld = new Set([...hide, ...(registeredOnly?.columns ?? [])].map(columnKey));
  return (item) => {
    if (version === 1 || !Object.values(item).some(isGroup)) return item;
    const opened = ([name, value]: Cell, depth: number): Cell[] => {
      if (depth === DEEPEST || !isGroup(value) || withheld.has(columnKey(name))) return [[name, value]];
      const inner = Object.entries(value).flatMap(([key, each]) =>
        opened([`${name}.${key}`, each], depth + 1),
      );
      const clashes = inner.some(([innerName]) => innerName in item);
      return clashes ? [[name, value]] : inner;
    };
    return Object.fromEntries(Object.entries(item).flatMap((cell) => opened(cell, 0)));
  };
}

/** A geometry is one value. */
function isGroup(value: unknown): value is Row {
  return isObject(value) && !Array.isArray(value.coordinates) && Object.keys(value).length <= LARGEST_GROUP;
}
