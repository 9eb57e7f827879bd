// The thread that read-in-thread.ts starts. It reads one table, and sends its records in batches and then its summary.
import { parentPort, workerData } from 'node:worker_threads';
import { useOstn15 } from '../../core/geo/crs.ts';
import type { ShiftGrid } from '../../core/geo/ostn15.ts';
import { InputError, type InputErrorCode } from '../../core/input-error.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { Periods, type Period } from '../../core/time/periods.ts';
import type { UserLevel } from '../../core/user-level.ts';
import { Backlog } from './backlog.ts';
import { readRecords, type IndexSummary } from './read-records.ts';
import type { TableSettings } from './table-settings.ts';

export interface ReadingJob {
  readonly path: string;
  readonly settings: TableSettings;
  readonly periods: readonly Period[];
  /** This thread must convert positions as the other does. */
  readonly grid: ShiftGrid | undefined;
  readonly backlog: Int32Array;
}

export type ReadingMessage =
  | { readonly kind: 'records'; readonly level: UserLevel; readonly lines: readonly string[] }
  | { readonly kind: 'progress'; readonly rows: number }
  | { readonly kind: 'read'; readonly summary: IndexSummary }
  | { readonly kind: 'refused'; readonly code: InputErrorCode; readonly message: string };

/** A batch is sent once its records' JSON is this long. */
const BATCH_CHARACTERS = 100_000;

const job = workerData as ReadingJob;
const backlog = new Backlog(job.backlog);

function tell(message: ReadingMessage): void {
  parentPort?.postMessage(message);
}

/** The records of one level that have yet to be sent. */
class Batch {
  readonly #level: UserLevel;
  #lines: string[] = [];
  #characters = 0;

  constructor(level: UserLevel) {
    this.#level = level;
  }

  add(record: HeritageRecord): void {
    const line = JSON.stringify(record);
    this.#lines.push(line);
    this.#characters += line.length;
    if (this.#characters >= BATCH_CHARACTERS) this.send();
  }

  send(): void {
    backlog.add();
    tell({ kind: 'records', level: this.#level, lines: this.#lines });
    this.#lines = [];
    this.#characters = 0;
  }
}

useOstn15(job.grid);
const batches = [new Batch(0), new Batch(1)] as const;
const options = {
  settings: job.settings,
  periods: new Periods(job.periods),
  onProgress: (rows: number) => tell({ kind: 'progress', rows }),
};
try {
  const summary = await readRecords(job.path, options, (level, record) => batches[level].add(record));
  for (const batch of batches) batch.send();
  tell({ kind: 'read', summary });
} catch (error) {
  // An error loses its class on the way to another thread, and a user's mistake must still be known as one.
  if (!(error instanceof InputError)) throw error;
  tell({ kind: 'refused', code: error.code, message: error.message });
}
