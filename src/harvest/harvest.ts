// One harvest, from lease to new version: fetch the records, write a draft, check it, and rename it into place.
// Whatever goes wrong, and at whatever moment, the last good copy is untouched.
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ostn15InUse } from '../../core/geo/crs.ts';
import { InputError } from '../../core/input-error.ts';
import { badFile } from '../../toolkit/read/formats/table.ts';
import { buildCopy, type BuildJob } from './build-copy.ts';
import { checkShrinkage } from './check-whole.ts';
import { readCopy, type Copy } from './copy.ts';
import { fetchListings, type FetchOptions } from './fetch-listings.ts';
import { HarvestRefused, isDiskFull, publicReason } from './harvest-error.ts';
import type { ProviderCopies } from './provider-copies.ts';

const DRAFT_PREFIX = 'draft-';

export interface HarvestOptions extends FetchOptions {
  readonly allowShrink?: boolean;
  /** No one is waiting for it, so it runs at a low priority. */
  readonly inBackground?: boolean;
  /** Asked once the lease is held, since another process may just have done the work. */
  readonly isWanted?: () => boolean | Promise<boolean>;
}

export type Outcome =
  | { readonly kind: 'harvested'; readonly copy: Copy }
  /** `busy`: another process holds the lease. `stopped`: the signal aborted, and the work is kept for next time. */
  | { readonly kind: 'busy' | 'unwanted' | 'stopped' }
  | { readonly kind: 'failed'; readonly reason: string; readonly error: unknown };

export async function harvest(copies: ProviderCopies, options: HarvestOptions): Promise<Outcome> {
  const fail = async (error: unknown): Promise<Outcome> => {
    if (options.signal.aborted) return { kind: 'stopped' };
    const reason = publicReason(error);
    await copies.noteFailure({
      reason,
      detail: error instanceof InputError ? error.message : undefined,
      error,
    });
    return { kind: 'failed', reason, error };
  };
  const outcome = await copies.underLease(() => harvestIfWanted(copies, options).catch(fail)).catch(fail);
  return outcome ?? { kind: 'busy' };
}

async function harvestIfWanted(copies: ProviderCopies, options: HarvestOptions): Promise<Outcome> {
  const { workPath } = copies.folder;
  if ((await options.isWanted?.()) === false) return { kind: 'unwanted' };
  await copies.sweep();
  await mkdir(workPath, { recursive: true });
  await discardDrafts(workPath);
  try {
    const copy = await makeCopy(copies, options);
    await discard(workPath);
    return { kind: 'harvested', copy };
  } catch (error) {
    // Records that were refused would be refused again, and a full disk needs its room back.
    await (error instanceof HarvestRefused || isDiskFull(error)
      ? discard(workPath)
      : discardDrafts(workPath));
    throw error;
  }
}

async function makeCopy(copies: ProviderCopies, options: HarvestOptions): Promise<Copy> {
  const { folder, table, current: last } = copies;
  const { source, recipe, total } = await gather(copies, options);

  // The name is new each time, as the writer of a killed harvest may outlive it by a moment.
  const draft = join(folder.workPath, DRAFT_PREFIX + randomUUID());
  await writeFile(draft, '', { mode: 0o600 });
  const onProgress = (done: number): void => options.onProgress?.({ stage: 'indexing', done, total });
  const summary = await buildCopy({ draft, source, grid: ostn15InUse() }, { ...options, onProgress });

  if (table && !(await table.isHeldBy(summary)))
    throw badFile(table.path, 'changed while it was being read. Try again once it has been saved.');
  if (last && !options.allowShrink) checkShrinkage(summary, last, copies.settings.harvest.maxShrink);
  const version = await folder.adopt(draft, recipe);
  await folder.clearFailure();
  await copies.look();
  return readCopy(copies.id, version);
}

/** All that the copy is to be written from, with the recipe under which it was gathered. */
async function gather(
  copies: ProviderCopies,
  options: HarvestOptions,
): Promise<{ source: BuildJob['source']; recipe: string; total?: number }> {
  if (copies.table) {
    const state = await copies.table.read();
    const restricted = !copies.levels.includes(0);
    return {
      source: { ...state, periods: copies.vocabulary.periods.given, restricted },
      recipe: copies.recipe,
    };
  }
  const { recipe } = copies;
  const source = await fetchListings(copies, options);
  const total = source.listings.reduce(
    (sum, listed) => sum + (listed.changes ? NaN : (listed.total ?? NaN)),
    0,
  );
  return { source: { ...source, scopes: copies.settings.scope }, recipe, total: total || undefined };
}

async function discardDrafts(folder: string): Promise<void> {
  const names = await readdir(folder).catch(() => []);
  for (const name of names) if (name.startsWith(DRAFT_PREFIX)) await discard(join(folder, name));
}

/** What cannot be deleted now is deleted by the next harvest. */
function discard(path: string): Promise<void> {
  return rm(path, { recursive: true, force: true }).catch(() => undefined);
}
