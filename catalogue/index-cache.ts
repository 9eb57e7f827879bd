import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, open, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { hexDigest } from '../core/digest.ts';
import { InputError, messageOf } from '../core/input-error.ts';
import { IndexFile } from './index-file.ts';

/** Where one index belongs. An index replaces the others in its `family`: those of older contents. */
export interface IndexSlot {
  readonly folder: string;
  readonly family: string;
  readonly contents: string;
}

const HOUR = 3_600_000;
const UNUSED_FOR = 30 * 24 * HOUR;
/** Only these are ever deleted, as the folder may be one of the user's own. */
const INDEX_NAME = /^([\da-f]{20})-[\da-f]{20}\.lychgate(\.[\da-f-]{36})?$/;

/** One half of an index's name: its `family` or its `contents`, made from all that decides it. */
export function slotName(facts: readonly unknown[]): string {
  return hexDigest(JSON.stringify(facts), 20);
}

/** The folder for indexes, made if need be. Where the user has no cache, as in some containers, a temporary one. */
export async function indexFolder(chosen = process.env.LYCHGATE_CACHE || undefined): Promise<string> {
  const folder = chosen ?? join(userCache(), 'lychgate');
  try {
    // An index holds what is kept for registered users.
    await mkdir(folder, { recursive: true, mode: 0o700 });
    await rm(await mkdtemp(join(folder, 'probe-')), { recursive: true });
    return folder;
  } catch (error) {
    if (chosen === undefined) return mkdtemp(join(tmpdir(), 'lychgate-'));
    throw new InputError(
      'BAD_ARGUMENT',
      `An index cannot be kept in ${folder}: ${messageOf(error)}. Choose another folder.`,
    );
  }
}

function userCache(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (XDG_CACHE_HOME) return XDG_CACHE_HOME;
  if (process.platform === 'win32' && LOCALAPPDATA) return LOCALAPPDATA;
  return join(homedir(), process.platform === 'darwin' ? 'Library/Caches' : '.cache');
}

export function indexPath({ folder, family, contents }: IndexSlot): string {
  return join(folder, `${family}-${contents}.lychgate`);
}

/** What `read` makes of the slot's index. Undefined when there is none, or it is damaged and so is to be rebuilt. */
export async function reuseIndex<T>(
  slot: IndexSlot,
  read: (file: IndexFile) => T | Promise<T>,
): Promise<T | undefined> {
  let file: IndexFile | undefined;
  try {
    await utimes(indexPath(slot), new Date(), new Date());
    file = openKept(indexPath(slot));
    return await read(file);
  } catch {
    file?.close();
    return undefined;
  }
}

/** Builds under a name of its own and then renames, so a killed load, or two at once, can spoil nothing. */
export async function buildIndex(
  slot: IndexSlot,
  write: (file: IndexFile) => Promise<void>,
): Promise<IndexFile> {
  const path = indexPath(slot);
  const draft = `${path}.${randomUUID()}`;
  try {
    const handle = await open(draft, 'wx', 0o600);
    const file = IndexFile.create(draft);
    try {
      await write(file).finally(() => file.close());
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
  const built = openKept(path);
  await sweep(slot);
  return built;
}

/** An index that proves to be damaged is deleted, so that the next load builds it again. */
function openKept(path: string): IndexFile {
  return IndexFile.open(path, () => void rm(path).catch(() => undefined));
}

/** Deletes indexes that have been replaced or long unused, and the drafts of loads that were killed. */
async function sweep(slot: IndexSlot): Promise<void> {
  const remove = async (name: string): Promise<void> => {
    const [, family, draft] = INDEX_NAME.exec(name) ?? [];
    const path = join(slot.folder, name);
    if (family === undefined || path === indexPath(slot)) return;
    const idle = Date.now() - (await stat(path)).mtimeMs;
    const spent = draft ? idle > HOUR : family === slot.family || idle > UNUSED_FOR;
    if (spent) await rm(path);
  };
  // Another process may delete one first, and Windows keeps one that is open. Either way it can wait.
  await Promise.allSettled((await readdir(slot.folder)).map(remove));
}
