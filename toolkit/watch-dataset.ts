import { setTimeout as sleep } from 'node:timers/promises';
import { sidecarsOf } from './read/read-settings.ts';
import type { OpenDataset } from './open-dataset.ts';
import { filesOf } from './read/formats/open-table.ts';
import { stampOf } from './table-files.ts';

export interface WatchListener {
  reloaded(): void;
  /** The dataset still has its last good contents. */
  failed(error: unknown): void;
}

const INTERVAL_MS = 300;

/**
 * Reloads a dataset whenever its table or mapping file is saved, until `signal` aborts. It polls, because
 * change events are lost on network drives and when an editor saves by renaming.
 */
export async function watchDataset(
  dataset: OpenDataset,
  listener: WatchListener,
  signal: AbortSignal,
): Promise<void> {
  let [loaded, previous] = ['', ''];
  while (!signal.aborted) {
    const files = await watchedFiles(dataset);
    const current = await stampOf(files);
    // Two equal looks show that the saving has finished.
    if (current === previous && current !== loaded) {
      loaded = current;
      try {
        if (await dataset.reload()) listener.reloaded();
      } catch (error) {
        listener.failed(error);
      }
    }
    previous = current;
    // A folder of many files is looked at less often.
    await sleep(INTERVAL_MS + files.length, undefined, { signal }).catch(() => undefined);
  }
}

async function watchedFiles({ report: { path, mappingFile } }: OpenDataset): Promise<string[]> {
  return [...(await filesOf(path).catch(() => [])), ...(mappingFile ? [mappingFile] : sidecarsOf(path))];
}
