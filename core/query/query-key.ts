import type { Shape } from '../geo/shape.ts';
import type { Query } from './query.ts';

const keys = new WeakMap<Query, string>();
const shapeTexts = new WeakMap<Shape, string>();

/** A text that is the same for two queries exactly when any provider should give them the same answer. */
export function queryKey(query: Query): string {
  let key = keys.get(query);
  if (key === undefined) {
    key = `${query.kind}(${contentOf(query)})`;
    keys.set(query, key);
  }
  return key;
}

function contentOf(query: Query): string {
  switch (query.kind) {
    case 'and':
    case 'or':
      return query.parts.map(queryKey).join();
    case 'not':
      return queryKey(query.part);
    case 'text': {
      // Accents and punctuation stay, because the provider is sent them and may heed them.
      const typed = query.text.toLowerCase().split(' ');
      const where = query.source ?? query.field;
      return JSON.stringify([where, query.match, query.match === 'EXACT' ? typed : typed.sort()]);
    }
    case 'admin':
      return `["${query.level}",${JSON.stringify(query.name.toLowerCase())},${textOf(query.boundary)}]`;
    case 'area':
      return `{"kind":"area","shape":${textOf(query.shape)},"relation":"${query.relation}"}`;
    default:
      return JSON.stringify(query);
  }
}

/** Planning makes many criteria out of one shape, which may be large, so it is written as JSON only once. */
function textOf(shape: Shape | undefined): string {
  if (!shape) return 'null';
  const text = shapeTexts.get(shape) ?? JSON.stringify(shape);
  shapeTexts.set(shape, text);
  return text;
}
