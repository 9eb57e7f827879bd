// What can be told of a table from its files alone, without reading its rows.
import { stat } from 'node:fs/promises';
import { parse, relative, resolve } from 'node:path';
import { streamDigest } from '../core/digest.ts';
import { filesOf } from './read/formats/open-table.ts';
import { fileSource } from './read/formats/text-source.ts';

/** A hash of the bytes, since a copy or a restore changes a file's times, and a quick edit may not. */
export function contentsOf(path: string): Promise<string> {
  async function* namesAndBytes(): AsyncGenerator<string | Uint8Array> {
    for (const file of await filesOf(path)) {
      yield `${relative(path, file)}\0`;
      yield* fileSource(file)();
    }
  }
  return streamDigest(namesAndBytes());
}

/** "ScheduledMonuments.csv" and "scheduled_monuments.csv" are both "Scheduled monuments". */
export function titleOf(path: string): string {
  const spaced = parse(resolve(path))
    .name.replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (capital) => ` ${capital.toLowerCase()}`)
    .replace(/[\s._-]+/g, ' ')
    .trim();
  return spaced.charAt(0).toUpperCase() + spaced.slice(1);
}

/** Changes whenever one of some files is saved, made or deleted. */
export async function stampOf(files: readonly string[]): Promise<string> {
  const stamp = async (file: string): Promise<string> => {
    const found = await stat(file).catch(() => undefined);
    return found ? [file, found.size, found.mtimeMs, found.ctimeMs].join() : '';
  };
  return `(${(await Promise.all(files.map(stamp))).filter(Boolean).join()})`;
}
