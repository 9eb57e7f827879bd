import { randomUUID } from 'node:crypto';
import type { Store } from './store.ts';

/** How long the others wait for an instance that has died. */
const LEASE_MS = 3000;

export type Release = () => Promise<void>;

/** Takes a key for this caller alone and keeps renewing it. Undefined when another holds it. */
export async function takeLease(store: Store, key: string): Promise<Release | undefined> {
  const holder = randomUUID();
  if ((await store.claim(key, holder, LEASE_MS)) !== holder) return undefined;
  const renewal = setInterval(() => void store.claim(key, holder, LEASE_MS, holder), LEASE_MS / 4).unref();
  return () => {
    clearInterval(renewal);
    return store.release(key, holder);
  };
}
