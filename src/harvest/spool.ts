// What a harvest has fetched so far, on disk, so that it needs little memory and can be resumed. Each line of a spool
// is a record, or the uid of one that was deleted. A note beside it says how much of the spool is sound, and where the
// listing had then got to. The note is written last, so a kill at any moment loses at most one page.
import { createReadStream } from 'node:fs';
import { mkdir, open, readFile, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { mapInSlices } from '../../core/steps.ts';
import type { UserLevel } from '../../core/user-level.ts';
import type { ListedRow } from '../../providers/provider.ts';
import { replaceFile } from './copy-folder.ts';
import { startOfListing, type Batch, type Place } from './list/listing.ts';

/** Goes up with any change to the spool or its note. Work in another format is begun again. */
const SPOOL_FORMAT = 2;
/** Work that has lain for longer is too old to be part of a new copy. */
const RESUME_WITHIN_MS = 2 * 86_400_000;

interface Note {
  /** What the listing was for. It is resumed only for the same purpose. */
  readonly purpose: string;
  readonly startedAt: number;
  readonly savedAt: number;
  readonly bytes: number;
  readonly place: Place;
}

export class Spool {
  readonly path: string;
  #note: Note;

  private constructor(path: string, purpose: string) {
    this.path = path;
    this.#note = freshNote(purpose);
  }

  /** Takes up earlier work for the same purpose, if there is any. */
  static async open(folder: string, level: UserLevel, purpose: string): Promise<Spool> {
    const spool = new Spool(join(folder, `level-${level}.ndjson`), `${SPOOL_FORMAT} ${purpose}`);
    const earlier = await spool.#earlierNote().catch(() => undefined);
    if (earlier) spool.#note = earlier;
    else await spool.clear();
    return spool;
  }

  get place(): Place {
    return this.#note.place;
  }

  get startedAt(): number {
    return this.#note.startedAt;
  }

  async add({ records, deleted = [], place }: Batch): Promise<void> {
    const lines = await mapInSlices([...records, ...deleted], (entry) => `${JSON.stringify(entry)}\n`);
    const text = Buffer.from(lines.join(''));
    const handle = await open(this.path, 'a', 0o600);
    try {
      // A kill may have left part of a page beyond what the note vouches for.
      await handle.truncate(this.#note.bytes);
      await handle.appendFile(text);
      await handle.datasync();
    } finally {
      await handle.close();
    }
    const note = { ...this.#note, savedAt: Date.now(), bytes: this.#note.bytes + text.length, place };
    await replaceFile(this.#notePath, JSON.stringify(note));
    this.#note = note;
  }

  async clear(): Promise<void> {
    await mkdir(dirname(this.path), { recursive: true });
    await rm(this.#notePath, { force: true });
    await rm(this.path, { force: true });
    this.#note = freshNote(this.#note.purpose);
  }

  get #notePath(): string {
    return `${this.path}.note`;
  }

  async #earlierNote(): Promise<Note | undefined> {
    // The purpose holds the format, so a note that has the right one is of this type.
    const note = JSON.parse(await readFile(this.#notePath, 'utf8')) as Note;
    const { size } = await stat(this.path);
    const isFit = note.purpose === this.#note.purpose && Date.now() - note.savedAt < RESUME_WITHIN_MS;
    return isFit && size >= note.bytes ? note : undefined;
  }
}

function freshNote(purpose: string): Note {
  return { purpose, startedAt: Date.now(), savedAt: Date.now(), bytes: 0, place: startOfListing() };
}

/** The lines of a finished spool, some at a time. */
export async function* spoolLines(path: string): AsyncGenerator<string[]> {
  const chunks: AsyncIterable<string> = createReadStream(path, { encoding: 'utf8', highWaterMark: 2 ** 20 });
  let rest = '';
  for await (const chunk of chunks) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop() ?? '';
    yield lines;
  }
}

/** A record, or the uid of one that was deleted. */
export function parseLine(line: string): ListedRow | string {
  return JSON.parse(line) as ListedRow | string;
}
