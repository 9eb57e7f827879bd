// Opens a level of an index in any format. Format 1 has whole records but none of today's columns, so its records
// are written again into a temporary file. The old file is never changed.
import type { HeritageRecord } from '../core/record.ts';
import type { Steps } from '../core/steps.ts';
import type { UserLevel } from '../core/user-level.ts';
import { ColumnWriter } from './column-writer.ts';
import { INDEX_FORMAT, IndexFile } from './index-file.ts';
import { layoutName, type Layout } from './layout.ts';
import type { Blocks } from './storage/blocks.ts';

export interface StoredLevel {
  readonly store: Blocks;
  readonly layout: Layout;
}

export function* inCurrentFormat(file: IndexFile, level: UserLevel): Steps<StoredLevel> {
  if (file.format === INDEX_FORMAT) return { store: file, layout: file.getJson(layoutName(level)) as Layout };
  const store = IndexFile.temporary();
  const writer = new ColumnWriter(store);
  for (const row of new Uint32Array(file.getBytes(`order${level}`))) {
    const json = file.value(`SELECT json FROM records${level} WHERE row = ?`, row);
    writer.add(JSON.parse(String(json)) as HeritageRecord);
    yield;
  }
  return { store, layout: yield* writer.finish() };
}
