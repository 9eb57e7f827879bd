import { openPromise, type Entry } from 'yauzl';
import { InputError, messageOf } from '../../../core/input-error.ts';
import { badFile, checkSize } from './table.ts';
import type { ByteSource } from './text-source.ts';

export interface Zip {
  readonly names: readonly string[];
  /** A member by its path, in any letter case. It is unpacked as it is read, and never to disk. */
  member(name: string): ByteSource | undefined;
  close(): void;
}

export async function openZip(path: string): Promise<Zip> {
  const damaged = (error: unknown): Error =>
    error instanceof InputError
      ? error
      : badFile(path, `is a zip or workbook that cannot be unpacked: ${messageOf(error)}`, error);
  const entries = new Map<string, Entry>();
  const zip = await openPromise(path, { autoClose: false }).catch((error: unknown) => {
    throw damaged(error);
  });
  try {
    for await (const entry of zip.eachEntry()) {
      // macOS adds a shadow of each file.
      if (!/(^|\/)(__MACOSX\/|\._|$)/.test(entry.fileName)) entries.set(entry.fileName.toLowerCase(), entry);
    }
  } catch (error) {
    zip.close();
    throw damaged(error);
  }
  return {
    names: [...entries.values()].map(({ fileName }) => fileName),
    close: () => zip.close(),
    member(name) {
      const entry = entries.get(name.toLowerCase());
      if (!entry) return undefined;
      // The unpacker holds each member to the size that it declares.
      checkSize(`${entry.fileName} in ${path}`, entry.uncompressedSize);
      return async function* () {
        try {
          const chunks: AsyncIterable<Buffer> = await zip.openReadStreamPromise(entry);
          yield* chunks;
        } catch (error) {
          throw damaged(error);
        }
      };
    },
  };
}
