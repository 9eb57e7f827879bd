// Names made from content. Some of them are stored or shown as uids, so what each function gives must never change.
import { createHash, hash } from 'node:crypto';

/** As many characters as hold 160 bits. */
const KEY_LENGTH = 27;

/** A short name for some content, fit for a cache key or an ETag. */
export function digest(content: string | Uint8Array): string {
  return hash('sha256', content, 'base64url').slice(0, KEY_LENGTH);
}

/** A name in hexadecimal digits, for a uid or a file name, in which case may be lost. */
export function hexDigest(content: string, length: number, algorithm: 'sha1' | 'sha256' = 'sha256'): string {
  return hash(algorithm, content, 'hex').slice(0, length);
}

/** A name in hexadecimal digits for content that is too large to hold at once. */
export async function streamDigest(chunks: AsyncIterable<string | Uint8Array>): Promise<string> {
  const running = createHash('sha1');
  for await (const chunk of chunks) running.update(chunk);
  return running.digest('hex');
}
