/** Keys and bytes with expiry. Anything in it may be evicted at any time, so callers can always rebuild. */
export interface Store {
  /** Whether other instances see what this one writes. */
  readonly shared: boolean;
  /** False while it is making do without its backing service. */
  readonly healthy: boolean;
  /** How many bytes it has for what can be fetched again, if it knows. */
  readonly room?: number;
  /** @throws StoreUnavailable when it cannot tell whether the key exists. */
  get(key: string): Promise<Buffer | undefined>;
  /** An `owner` marks what cannot be fetched again. A store that chooses what to evict shares its room among owners. */
  set(key: string, value: Buffer | string, ttlMs: number, owner?: string): Promise<void>;
  /** Atomically sets a key that is absent or holds `replacing`. Returns the value that then stands. */
  claim(key: string, value: string, ttlMs: number, replacing?: string): Promise<string>;
  /** Atomically deletes a key if it holds `value`. */
  release(key: string, value: string): Promise<void>;
  close(): Promise<void>;
}

export class StoreUnavailable extends Error {
  override readonly name = 'StoreUnavailable';

  constructor(options?: ErrorOptions) {
    super('The cache that holds searches cannot be read just now. Try again shortly.', options);
  }
}

/** Raise this, and migrate what the last release wrote, whenever a stored value changes shape. */
const FORMAT_VERSION = 1;

type KeyKind =
  'session' | 'fresh' | 'latest' | 'set' | 'records' | 'points' | 'outlines' | 'lease' | 'slot' | 'memo';

export function storeKey(kind: KeyKind, id: string): string {
  return `lychgate:v${FORMAT_VERSION}:${kind}:${id}`;
}

/** Reads JSON that this format version wrote, which is why its type is taken on trust. */
export async function getJson<T>(store: Store, key: string): Promise<T | undefined> {
  const bytes = await store.get(key);
  return bytes && (JSON.parse(bytes.toString()) as T);
}

/** For `.catch`, where what could not be read can be fetched again. */
export function asMissing(error: unknown): undefined {
  if (error instanceof StoreUnavailable) return undefined;
  throw error;
}
