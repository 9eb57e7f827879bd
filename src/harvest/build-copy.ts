// Has a copy written by another process. A gateway's event loop is then never held, and all the memory that a
// million records take goes back to the system afterwards. A very short listing is quicker to write than a process is
// to start, so that is written here.
import { fork } from 'node:child_process';
import { stat } from 'node:fs/promises';
import { constants, setPriority } from 'node:os';
import type { ShiftGrid } from '../../core/geo/ostn15.ts';
import { InputError } from '../../core/input-error.ts';
import { siblingModule } from '../../core/sibling-module.ts';
import type { CopySummary } from './copy.ts';
import { HarvestRefused } from './harvest-error.ts';
import { writeDraft } from './write-draft.ts';
import type { ListingJob } from './write-listings.ts';
import type { TableJob } from './write-table.ts';

/** Spools of this size hold a few hundred records, which take some tens of milliseconds to write. */
const SHORT_LISTING_BYTES = 128 * 1024;

export interface BuildJob {
  readonly draft: string;
  readonly source: ListingJob | TableJob;
  /** The other process must convert positions as this one does. */
  readonly grid: ShiftGrid | undefined;
}

export type BuildMessage =
  | { readonly kind: 'progress'; readonly records: number }
  | { readonly kind: 'built'; readonly summary: CopySummary }
  | { readonly kind: 'refused' | 'badFile' | 'failed'; readonly message: string };

interface BuildOptions {
  readonly onProgress: (records: number) => void;
  readonly signal: AbortSignal;
  readonly inBackground?: boolean;
}

/** Once it has settled, the draft is no longer being written. */
export async function buildCopy(job: BuildJob, options: BuildOptions): Promise<CopySummary> {
  if (!(await isShortListing(job.source))) return buildElsewhere(job, options);
  options.signal.throwIfAborted();
  return writeDraft(job.draft, job.source, options.onProgress);
}

async function isShortListing(source: BuildJob['source']): Promise<boolean> {
  if (!('listings' in source)) return false;
  let bytes = 0;
  for (const { spool, changes } of source.listings) {
    // Changes are laid over the last copy, which may be of any size.
    if (changes?.base !== undefined) return false;
    bytes += (await stat(spool)).size;
  }
  return bytes <= SHORT_LISTING_BYTES;
}

async function buildElsewhere(
  job: BuildJob,
  { onProgress, signal, inBackground }: BuildOptions,
): Promise<CopySummary> {
  signal.throwIfAborted();
  const child = fork(siblingModule(import.meta.url, 'build-worker'), {
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  const stop = (): void => void child.kill('SIGKILL');
  signal.addEventListener('abort', stop);
  if (inBackground) giveWayToSearches(child.pid);

  const outcome = await new Promise<Exclude<BuildMessage, { kind: 'progress' }>>((resolve, reject) => {
    let last: Parameters<typeof resolve>[0] | undefined;
    child.on('message', (message: BuildMessage) => {
      if (message.kind === 'progress') {
        onProgress(message.records);
      } else {
        last = message;
        stop();
      }
    });
    child.on('error', reject);
    child.on('exit', (code, killedBy) =>
      resolve(
        last ?? {
          kind: 'failed',
          message: `The process that writes the copy ended with ${killedBy ?? code}.`,
        },
      ),
    );
    child.send(job);
  }).finally(() => signal.removeEventListener('abort', stop));

  signal.throwIfAborted();
  if (outcome.kind === 'built') return outcome.summary;
  if (outcome.kind === 'badFile') throw new InputError('BAD_FILE', outcome.message);
  throw outcome.kind === 'refused' ? new HarvestRefused(outcome.message) : new Error(outcome.message);
}

function giveWayToSearches(pid: number | undefined): void {
  try {
    if (pid !== undefined) setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // This process already runs at a lower priority, which its child has inherited.
  }
}
