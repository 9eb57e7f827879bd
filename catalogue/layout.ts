// The table of contents of one user level in an index file. docs/catalogue.md describes the format.
import type { HeritageRecord } from '../core/record.ts';
import type { UserLevel } from '../core/user-level.ts';
import type { StoredPositions } from './positions/position-writer.ts';
import type { StoredJson } from './storage/json-column.ts';
import type { StoredKeys } from './storage/key-index.ts';
import type { StoredNumbers } from './storage/number-column.ts';
import type { StoredTrait } from './traits/trait-writer.ts';
import type { StoredWords } from './words/word-writer.ts';

export interface Layout {
  /** Each is a `StoredRecord`. */
  readonly records: StoredJson;
  /** Each is a `StoredLabel`. */
  readonly labels: StoredJson;
  readonly originals: StoredJson;
  readonly titleKeys: StoredNumbers;
  readonly uids: StoredKeys;
  readonly numbers: StoredKeys;
  readonly traits: readonly StoredTrait[];
  readonly words: StoredWords;
  readonly positions: StoredPositions;
}

/** A record's outline is kept among the positions, and its original document in a column of its own. */
export type StoredRecord = Omit<HeritageRecord, 'geometry' | 'original'>;

export type StoredLabel = readonly [uid: string, title: string, ...numbers: string[]];

/** The name of the part that holds a level's layout. It is written last. */
export function layoutName(level: UserLevel): string {
  return `layout${level}`;
}
