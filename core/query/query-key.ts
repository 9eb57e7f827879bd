import type { Query } from './query.ts';

const keys = new WeakMap<Query, string>();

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
      return JSON.stringify([query.field, query.match, query.match === 'EXACT' ? typed : typed.sort()]);
    }
    case 'admin':
      return JSON.stringify([query.level, query.name.toLowerCase(), query.boundary]);
    default:
      return JSON.stringify(query);
  }
}
