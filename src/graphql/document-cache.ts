import type { DocumentStore } from '@apollo/server';
import type { DocumentNode } from 'graphql';
import { LRUCache } from 'lru-cache';

const CACHE_BYTES = 24 * 2 ** 20;
/** Roughly the heap that a token takes, with its share of the tree. */
const TOKEN_BYTES = 300;

/** Parsed documents. Apollo's own cache measures one by its JSON, which leaves out its text and its tokens. */
export function documentCache(): DocumentStore {
  const documents = new LRUCache<string, DocumentNode>({ maxSize: CACHE_BYTES, sizeCalculation: bytesOf });
  return {
    get: (key) => Promise.resolve(documents.get(key)),
    set(key, document) {
      documents.set(key, document);
      return Promise.resolve();
    },
    delete: (key) => Promise.resolve(documents.delete(key)),
  };
}

function bytesOf({ loc }: DocumentNode): number {
  let bytes = loc?.source.body.length ?? 1;
  for (let token = loc?.startToken ?? null; token; token = token.next) bytes += TOKEN_BYTES;
  return bytes;
}
