import { cellText } from '../../../core/columns/cell-text.ts';
import type { Row } from '../../../core/columns/column-mapping.ts';
import { crsNamed } from '../../../core/geo/crs.ts';
import { quote } from '../../../core/input-error.ts';
import { jsonItems } from './json-items.ts';
import { isObject, linkedPlacesCells, valuesAt, withWktRead } from './linked-places.ts';
import { flattenerFor } from './nested-columns.ts';
import {
  badFile,
  type Declarations,
  type ReadOptions,
  type RefusedRow,
  type Table,
  type TableRow,
} from './table.ts';
import type { TextSource } from './text-source.ts';

const LINKED_PLACES_KEYS = ['@id', 'names', 'types', 'when', 'descriptions', 'depictions'];

/**
 * GeoJSON and Linked Places, as a collection or as one feature to a line; also a plain list of objects, which
 * may be wrapped in another.
 * @param start how many characters come before the JSON, as they do in a script.
 */
export function openGeoJson(path: string, text: TextSource, start: number, options: ReadOptions): Table {
  const flatten = flattenerFor(options);
  let declared: Declarations = {};
  const isGeoJson = /"features"|"Feature(Collection)?"/.test(text.head);
  const wrapped = isGeoJson ? undefined : wrappedListIn(text.head.slice(start));
  return {
    format: isGeoJson ? 'GeoJSON' : `JSON${wrapped === undefined ? '' : `, list ${quote(wrapped)}`}`,
    unit: 'feature',
    notes: text.note ? [text.note] : [],
    declared: () => declared,
    async *rows() {
      let place = 0;
      let documents = 0;
      for await (const part of jsonItems(path, textFrom(text, start), wrapped)) {
        if ('item' in part) yield rowOf(part.item, ++place, flatten);
        else if (!isObject(part.document)) continue;
        else if (part.document.type === 'Feature') yield rowOf(part.document, ++place, flatten);
        else if (wrapped !== undefined && documents++ === 0) checkOnlyList(path, part.document, wrapped);
        else declared = declarationsOf(path, part.document);
      }
    },
  };
}

/** The name of the first list of objects in an object, as in `{ "count": 2, "results": [{`. */
function wrappedListIn(head: string): string | undefined {
  return /^\s*\{/.test(head) ? /"([^"\\]{1,100})"\s*:\s*\[\s*\{/.exec(head)?.[1] : undefined;
}

/** Of two lists, nothing says which holds the records. */
function checkOnlyList(path: string, wrapper: Row, key: string): void {
  const other = Object.keys(wrapper).find(
    (name) => Array.isArray(wrapper[name]) && wrapper[name].some(isObject),
  );
  if (other === undefined && key in wrapper) return;
  const found =
    other === undefined
      ? 'neither a GeoJSON FeatureCollection nor a list of objects.'
      : `has both ${quote(key)} and ${quote(other)}. Save the list of records as a file of its own.`;
  throw badFile(path, `is JSON, but ${found}`);
}

async function* textFrom(text: TextSource, start: number): AsyncGenerator<string> {
  let left = start;
  for await (const chunk of text.chunks()) {
    yield chunk.slice(left);
    left = Math.max(0, left - chunk.length);
  }
}

function rowOf(item: unknown, place: number, flatten: (item: Row) => Row): TableRow | RefusedRow {
  if (!isObject(item)) return { place, refused: 'being a list, not an object' };
  if (!('properties' in item) && item.type !== 'Feature') return { place, cells: flatten(item) };
  const properties = isObject(item.properties) ? item.properties : {};
  // Linked Places puts `when` beside the properties, but some tools write it among them.
  const { when, ...plain } = properties;
  const hasInnerWhen = isObject(when) && !('when' in item) && ('timespans' in when || 'periods' in when);
  const [feature, cells] = hasInnerWhen ? [{ ...item, when }, plain] : [item, properties];
  const isLinkedPlace = LINKED_PLACES_KEYS.some((key) => key in feature);
  return {
    place,
    cells: isLinkedPlace ? { ...linkedPlacesCells(feature), ...cells } : cells,
    geometry: withWktRead(item.geometry),
    id: cellText(item.id ?? item['@id']),
  };
}

function declarationsOf(path: string, collection: Row): Declarations {
  if (!Array.isArray(collection.features)) {
    throw badFile(path, 'is JSON, but neither a GeoJSON FeatureCollection nor a list of objects.');
  }
  if ('geometryType' in collection) {
    throw badFile(
      path,
      "is in Esri's own JSON format. Export it as GeoJSON: in a query's address, f=geojson.",
    );
  }
  const text = (...at: string[]): string | undefined => cellText(valuesAt(collection, ...at)[0]);
  const name = text('crs', 'properties', 'name') ?? text('crs', 'properties', 'code');
  const crs = name === undefined ? undefined : crsNamed(name);
  if (name !== undefined && !crs) {
    throw badFile(
      path,
      `is in ${quote(name)}, which is not WGS84, Web Mercator or a British or Irish grid. Convert it with ogr2ogr -t_srs EPSG:4326.`,
    );
  }
  return {
    crs,
    title: text('title') ?? text('indexing', 'name'),
    description: text('description') ?? text('indexing', 'description'),
    rights: text('license') ?? text('indexing', 'license'),
  };
}
