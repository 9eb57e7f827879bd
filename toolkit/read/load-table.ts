// Streams a table into an index. A large one is read by another thread while this one writes.
import { stat } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import type { IndexFile } from '../../catalogue/index-file.ts';
import { IndexWriter } from '../../catalogue/index-writer.ts';
import { inSlices } from '../../core/steps.ts';
import { readInThread } from './read-in-thread.ts';
import { readRecords, type IndexSummary, type LoadOptions } from './read-records.ts';

/** A thread takes about half a second to start, which a smaller file would not win back. */
const LARGE_BYTES = 8 * 1024 ** 2;

export async function loadTable(path: string, file: IndexFile, options: LoadOptions): Promise<IndexSummary> {
  // A table is often sorted by position, so its order would help to undo any blurring.
  const order = options.settings.blur ? 'uid' : 'row';
  // Registered users have a catalogue of their own only if the reader gives records for one.
  const writers = [new IndexWriter(file, 0, order)];
  const read = (await isWorthAThread(path)) ? readInThread : readRecords;
  const summary = await read(path, options, (level, record, json) => {
    const writer = writers[level] ?? new IndexWriter(file, level, order);
    writers[level] = writer;
    writer.add(record, json);
  });
  for (const writer of writers) await inSlices(writer.finishInSteps());
  return summary;
}

async function isWorthAThread(path: string): Promise<boolean> {
  // A database has no size, and it is for the reader to say what is wrong with a missing file.
  const found = await stat(path).catch(() => undefined);
  return (found?.size ?? 0) >= LARGE_BYTES && availableParallelism() > 1;
}
