import { createReadStream } from 'node:fs';
import iconv from 'iconv-lite';
import { messageOf } from '../../../core/input-error.ts';
import { evidentCharset } from '../../../core/text/decode.ts';
import { guessCharset, type CharsetGuess } from './guess-charset.ts';
import { badFile } from './table.ts';

/** Bytes that can be read from the start more than once: a file, or a member of a zip. */
export type ByteSource = () => AsyncIterable<Buffer>;

export interface TextSource extends CharsetGuess {
  /** Its first few hundred lines or so. */
  readonly head: string;
  chunks(): AsyncIterable<string>;
}

const HEAD_BYTES = 256 * 1024;

export function fileSource(path: string): ByteSource {
  return async function* () {
    try {
      const chunks: AsyncIterable<Buffer> = createReadStream(path);
      yield* chunks;
    } catch (error) {
      throw badFile(path, `cannot be read: ${messageOf(error)}`, error);
    }
  };
}

export async function headOf(source: ByteSource, bytes = HEAD_BYTES): Promise<Buffer> {
  const chunks = [];
  let length = 0;
  for await (const chunk of source()) {
    chunks.push(chunk);
    length += chunk.length;
    if (length >= bytes) break;
  }
  return Buffer.concat(chunks, Math.min(length, bytes));
}

/** Decodes by the byte-order mark if there is one, then by `charset`, and last by a guess. */
export async function openText(source: ByteSource, charset?: string): Promise<TextSource> {
  const head = await headOf(source);
  const known = evidentCharset(head) ?? charset;
  const guess = known === undefined ? await guessCharset(source()) : { charset: known };
  return {
    ...guess,
    head: iconv.decode(head, guess.charset),
    async *chunks() {
      const decoder = iconv.getDecoder(guess.charset);
      for await (const chunk of source()) yield decoder.write(chunk);
      yield decoder.end() ?? '';
    },
  };
}
