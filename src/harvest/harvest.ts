// One harvest, from lease to new version: fetch the records, write a draft, check it, and rename it into place.
// Whatever goes wrong, and at whatever moment, the last good copy is untouched.
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { buildCopy } from './build-copy.ts';
import { checkShrinkage } from './check-whole.ts';
import { readCopy, type Copy } from './copy.ts';
import { fetchListings, type FetchOptions } from './fetch-listings.ts';
import { HarvestRefused, isDiskFull, publicReason } from './harvest-error.ts';
import { takeFolderLease } from './lease.ts';
import type { ProviderCopies } from './provider-copies.ts';

const DRAFT_PREFIX = 'draft-';

export interface HarvestOptions extends FetchOptions {
  readonly allowShrink?: boolean;
  /** Asked once the lease is held, since another process may just have done the work. */
  readonly isWanted?: () => boolean;
}

export type Outcome =
  | { readonly kind: 'harvested'; readonly copy: Copy }
  /** `busy`: another process holds the lease. `stopped`: the signal aborted, and the work is kept for next time. */
  | { readonly kind: 'busy' | 'unwanted' | 'stopped' }
  | { readonly kind: 'failed'; readonly reason: string; readonly error: unknown };

export async function harvest(copies: ProviderCopies, options: HarvestOptions): Promise<Outcome> {
  const { folder } = copies;
  let release: (() => void) | undefined;
  try {
    await folder.create();
    release = takeFolderLease(folder.leasePath);
    if (!release) return { kind: 'busy' };
    await copies.look();
    if (options.isWanted?.() === false) return { kind: 'unwanted' };
    await copies.sweep();
    return { kind: 'harvested', copy: await makeCopy(copies, options) };
  } catch (error) {
    if (options.signal.aborted) return { kind: 'stopped' };
    // Records that were refused would be refused again, and a full disk needs its room back.
    if (release && (error instanceof HarvestRefused || isDiskFull(error))) await discard(folder.workPath);
    const reason = publicReason(error);
    await copies.noteFailure(reason);
    return { kind: 'failed', reason, error };
  } finally {
    release?.();
  }
}

async function makeCopy(copies: ProviderCopies, options: HarvestOptions): Promise<Copy> {
  const { folder, recipe, current: last } = copies;
  await mkdir(folder.workPath, { recursive: true });
  await discardDrafts(folder.workPath);
  const job = await fetchListings(copies, options);

  // The name is new each time, as the writer of a killed harvest may outlive it by a moment.
  const draft = join(folder.workPath, DRAFT_PREFIX + randomUUID());
  try {
    await writeFile(draft, '', { mode: 0o600 });
    const total = job.listings.reduce((sum, listed) => sum + (listed.total ?? 0), 0) || undefined;
    const onProgress = (done: number): void => options.onProgress?.({ stage: 'indexing', done, total });
    const summary = await buildCopy({ ...job, draft }, onProgress, options.signal);
    if (last && !options.allowShrink) checkShrinkage(summary, last, copies.settings.harvest.maxShrink);

    const { name, path } = await folder.adopt(draft, recipe);
    await discard(folder.workPath);
    await folder.clearFailure();
    await copies.look();
    return readCopy(copies.id, name, path);
  } finally {
    await discard(draft);
  }
}

async function discardDrafts(folder: string): Promise<void> {
  for (const name of await readdir(folder))
    if (name.startsWith(DRAFT_PREFIX)) await discard(join(folder, name));
}

/** What cannot be deleted now is deleted by the next harvest. */
function discard(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true }).catch(() => undefined);
}
