import { open, rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { InputError, messageOf, quote } from '../../../core/input-error.ts';

export type Pieces = AsyncIterable<string | Uint8Array> | Iterable<Uint8Array>;

/** Writes to a file, or else to standard output. A file that could not be finished is removed. */
export async function writeOutput(pieces: Pieces, path: string | undefined): Promise<void> {
  if (path === undefined) {
    return pipeline(pieces, process.stdout, { end: false }).catch((error: unknown) => {
      // The reader, such as `head`, has all that it wants.
      if (!(error instanceof Error && 'code' in error && error.code === 'EPIPE')) throw error;
    });
  }

  const refusal = (cause: unknown): InputError =>
    new InputError(
      'BAD_FILE',
      `${quote(path)} cannot be written (${messageOf(cause)}). Choose another place.`,
    );
  const file = await open(path, 'w').catch((cause: unknown) => Promise.reject(refusal(cause)));
  const isOrdinary = (await file.stat()).isFile();
  try {
    await pipeline(pieces, file.createWriteStream());
  } catch (error) {
    if (isOrdinary) await rm(path, { force: true });
    throw error instanceof Error && 'syscall' in error ? refusal(error) : error;
  }
}
