import { hash } from 'node:crypto';

/** A short name for some content, fit for a key. */
export function digest(content: string | Uint8Array): string {
  return hash('sha256', content, 'base64url').slice(0, 27);
}
