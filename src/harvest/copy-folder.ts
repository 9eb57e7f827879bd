// The folder that holds one provider's copies. Several processes may share it, so whatever they must agree on is in
// the names of its files:
//
//   RECIPE-TIME.lychgate       one version: the settings that it was made under, and when it was finished
//   RECIPE-TIME.kept-UNTIL     an instance's word that a session may name that version until then
//   failure.json               why the last harvest failed, if it did
//   running                    there while a harvest runs, so one that was killed leaves it behind
//   lease, work/               the lock that a harvest holds, and what it has fetched so far
import { mkdir, open, readdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';

const COPIES = 'copies';
const VERSION_FILE = /^([\da-f]{20})-(\d{13})\.lychgate$/;
const KEEP_FILE = /^([\da-f]{20}-\d{13})\.kept-(\d{13,})$/;
/** A promise to keep a version is rounded up to this, so that it is seldom renewed. It also covers clocks that differ. */
const KEEP_STEP_MS = 10 * 60_000;
/** The last copy under other settings is spared this long, in case those settings are brought back. */
const OTHER_RECIPE_MS = 7 * 86_400_000;

const UNUSED_FOR_MS = 30 * 86_400_000;

export interface Version {
  readonly name: string;
  readonly recipe: string;
  readonly finishedAt: number;
  readonly path: string;
}

const failure = z.object({
  recipe: z.string(),
  at: z.number(),
  /** Fit for anyone to read: it holds no address, path or credential. */
  reason: z.string(),
  /** What its operator needs besides, such as the line of a table at fault. */
  detail: z.string().optional(),
  wasKilled: z.boolean().optional(),
  /** How many harvests in a row have failed. */
  times: z.number(),
});

export type Failure = z.output<typeof failure>;

export class CopyFolder {
  readonly path: string;
  readonly leasePath: string;
  readonly workPath: string;
  readonly runningPath: string;
  readonly #failurePath: string;

  constructor(dataDir: string, provider: string) {
    this.path = join(dataDir, COPIES, provider);
    this.leasePath = join(this.path, 'lease');
    this.workPath = join(this.path, 'work');
    this.runningPath = join(this.path, 'running');
    this.#failurePath = join(this.path, 'failure.json');
  }

  /** A copy may hold what is kept for registered users, so no other account may read the folder. */
  async create(): Promise<void> {
    await mkdir(this.path, { recursive: true, mode: 0o700 });
  }

  /** Newest first. */
  async versions(): Promise<Version[]> {
    const versions = (await this.#names()).flatMap((file) => {
      const [, recipe, time] = VERSION_FILE.exec(file) ?? [];
      if (!recipe || !time) return [];
      return { name: `${recipe}-${time}`, recipe, finishedAt: Number(time), path: join(this.path, file) };
    });
    return versions.sort((a, b) => b.finishedAt - a.finishedAt);
  }

  /** Makes a finished draft the newest version. It reaches the disk before it gets its name, so a crash spoils nothing. */
  async adopt(draft: string, recipe: string): Promise<Version> {
    const handle = await open(draft, 'r+');
    await handle.sync().finally(() => handle.close());
    const [newest] = await this.versions();
    const finishedAt = Math.max(Date.now(), (newest?.finishedAt ?? 0) + 1);
    const name = `${recipe}-${finishedAt}`;
    const path = join(this.path, `${name}.lychgate`);
    await rename(draft, path);
    return { name, recipe, finishedAt, path };
  }

  /** Tells every process that shares the folder not to delete a version for at least `ms`. */
  async keep(version: string, ms: number): Promise<void> {
    const until = (Math.ceil((Date.now() + ms) / KEEP_STEP_MS) + 1) * KEEP_STEP_MS;
    await writeFile(join(this.path, `${version}.kept-${until}`), '', { flag: 'a' });
  }

  /** Deletes the versions that no session can name. `sessionMs` is how long this configuration's sessions last. */
  async sweep(recipe: string, sessionMs: number): Promise<void> {
    const kept = new Set<string>();
    const spent: string[] = [];
    for (const file of await this.#names()) {
      const [, version, until] = KEEP_FILE.exec(file) ?? [];
      if (version && Number(until) > Date.now()) kept.add(version);
      else if (version) spent.push(join(this.path, file));
    }

    const versions = await this.versions();
    for (const [index, version] of versions.entries()) {
      const newer = versions.slice(0, index);
      const successor = newer.findLast((other) => other.recipe === version.recipe);
      const replacedAt = (successor ?? newer.at(-1))?.finishedAt ?? Infinity;
      // An instance that cannot write to the folder leaves no word, so a replaced version always gets some grace.
      const graceMs = successor ? sessionMs + KEEP_STEP_MS : OTHER_RECIPE_MS;
      const isCurrent = version.recipe === recipe && !successor;
      if (!isCurrent && !kept.has(version.name) && Date.now() > replacedAt + graceMs)
        spent.push(version.path);
    }
    // Another process may delete one first, and Windows keeps one that is open. Either way it can wait.
    await Promise.allSettled(spent.map((path) => rm(path)));
  }

  /** Why the last harvest under these settings failed. Undefined if it did not. */
  async failure(recipe: string): Promise<Failure | undefined> {
    try {
      const noted = failure.parse(JSON.parse(await readFile(this.#failurePath, 'utf8')));
      return noted.recipe === recipe ? noted : undefined;
    } catch {
      return undefined;
    }
  }

  async noteFailure(noted: Failure): Promise<void> {
    await replaceFile(this.#failurePath, JSON.stringify(noted));
  }

  async clearFailure(): Promise<void> {
    await rm(this.#failurePath, { force: true });
  }

  async #names(): Promise<string[]> {
    try {
      return await readdir(this.path);
    } catch (error) {
      if (error instanceof Error && 'code' in error && error.code === 'ENOENT') return [];
      throw error;
    }
  }
}

/**
 * Deletes the copies of providers that have long gone unused, in a data folder that is only a cache. A gateway keeps
 * renewing its word that a version is in use, which changes the time of that provider's folder.
 */
export async function sweepUnused(dataDir: string): Promise<void> {
  const sweep = async (provider: string): Promise<void> => {
    const { path } = new CopyFolder(dataDir, provider);
    if (Date.now() - (await stat(path)).mtimeMs > UNUSED_FOR_MS) await rm(path, { recursive: true });
  };
  const providers = await readdir(join(dataDir, COPIES)).catch(() => []);
  await Promise.allSettled(providers.map(sweep));
}

/** Replaces a small file so that no reader, and no kill, finds it half written. */
export async function replaceFile(path: string, text: string): Promise<void> {
  await writeFile(`${path}.new`, text);
  await rename(`${path}.new`, path);
}
