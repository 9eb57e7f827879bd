// Has another thread read a table's records, so that the caller's thread is left to write them. Reading and writing
// take about as long as each other. The records cross as JSON, which the index stores and so is needed anyway.
import { on } from 'node:events';
import { Worker } from 'node:worker_threads';
import { ostn15InUse } from '../../core/geo/crs.ts';
import { InputError } from '../../core/input-error.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { siblingModule } from '../../core/sibling-module.ts';
import { giveWay } from '../../core/steps.ts';
import { Backlog } from './backlog.ts';
import type { ReadingJob, ReadingMessage } from './read-worker.ts';
import type { IndexSummary, KeepRecord, LoadOptions } from './read-records.ts';

/** Does what `readRecords` does. It settles only once the thread has closed the table and ended. */
export async function readInThread(
  path: string,
  { settings, periods, onProgress }: LoadOptions,
  keep: KeepRecord,
): Promise<IndexSummary> {
  const backlog = new Backlog();
  const job: ReadingJob = {
    path,
    settings,
    periods: periods.given,
    grid: ostn15InUse(),
    backlog: backlog.memory,
  };
  const worker = new Worker(siblingModule(import.meta.url, 'read-worker'), { workerData: job });
  const ended = new Promise((resolve) => worker.once('exit', resolve));
  // Each event is a list of its arguments, and only read-worker.ts sends them.
  const messages = on(worker, 'message', { close: ['exit'] }) as AsyncIterable<[ReadingMessage]>;
  try {
    for await (const [message] of messages) {
      if (message.kind === 'read') return message.summary;
      if (message.kind === 'refused') throw new InputError(message.code, message.message);
      if (message.kind === 'progress') {
        onProgress?.(message.rows);
        continue;
      }
      // The thread wrote these from records, which is why their type is taken on trust.
      for (const json of message.lines) keep(message.level, JSON.parse(json) as HeritageRecord, json);
      backlog.take();
      await giveWay();
    }
    throw new Error(`The thread that was reading ${path} ended before it had finished.`);
  } finally {
    // A thread that is told to give up ends with an error, which is of no interest beside the reason for it.
    worker.on('error', () => undefined);
    backlog.abandon();
    await ended;
  }
}
