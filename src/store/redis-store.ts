import { once } from 'node:events';
import { Cluster, type Redis } from 'ioredis';
import type { RedisSettings } from '../config/schema.ts';
import { createClient, reportTlsFaults } from './redis-client.ts';
import { StoreUnavailable, type Store } from './store.ts';

export interface RedisTimeLimits {
  /** How long a command may go unanswered before Redis is taken to be down. */
  readonly commandMs: number;
  /** How long starting up waits for the first connection. */
  readonly connectMs: number;
}

export interface RedisAccess {
  /** Goes before every key, so that deployments can share one Redis. */
  readonly prefix?: string;
  /** The certificate authorities to trust, as PEM, in place of Node's own. */
  readonly ca?: string;
}

/** Short enough that a frozen Redis costs a search one brief pause, and no more. */
const TIME_LIMITS: RedisTimeLimits = { commandMs: 125, connectMs: 1000 };

const CLAIM = `
  local standing = redis.call('GET', KEYS[1])
  if standing and standing ~= ARGV[3] then return standing end
  redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
  return ARGV[1]`;

const RELEASE = `
  if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end
  return 0`;

/** Redis, alone, behind Sentinel or as a Cluster. Every command touches one key, so any node layout works. */
export class RedisStore implements Store {
  readonly shared = true;
  readonly #client: Redis | Cluster;
  readonly #limits: RedisTimeLimits;
  readonly #prefix: string;

  private constructor(client: Redis | Cluster, limits: RedisTimeLimits, prefix: string) {
    this.#client = client;
    this.#limits = limits;
    this.#prefix = prefix;
  }

  /** Waits a moment for the connection, then returns either way: it keeps trying in the background. */
  static async connect(
    settings: RedisSettings,
    onError: (error: Error) => void,
    limits = TIME_LIMITS,
    { prefix = '', ca }: RedisAccess = {},
  ): Promise<RedisStore> {
    const client = createClient(settings, ca);
    client.on('error', onError);
    await once(client, 'ready', { signal: AbortSignal.timeout(limits.connectMs) }).catch(() => undefined);
    if (client.status !== 'ready') reportTlsFaults(settings, ca, onError);
    // A cluster connects to each node on first use, which under load can outlast a command's time.
    if (client instanceof Cluster)
      await Promise.allSettled(client.nodes('master').map((node) => promptly(node.ping(), limits)));
    return new RedisStore(client, limits, prefix);
  }

  get healthy(): boolean {
    return this.#client.status === 'ready';
  }

  async get(key: string): Promise<Buffer | undefined> {
    return (await promptly(this.#client.getBuffer(this.#prefix + key), this.#limits)) ?? undefined;
  }

  async set(key: string, value: Buffer | string, ttlMs: number): Promise<void> {
    await promptly(this.#client.set(this.#prefix + key, value, 'PX', ttlMs), this.#limits);
  }

  async claim(key: string, value: string, ttlMs: number, replacing = ''): Promise<string> {
    return String(
      await promptly(this.#client.eval(CLAIM, 1, this.#prefix + key, value, ttlMs, replacing), this.#limits),
    );
  }

  async release(key: string, value: string): Promise<void> {
    await promptly(this.#client.eval(RELEASE, 1, this.#prefix + key, value), this.#limits);
  }

  close(): Promise<void> {
    this.#client.disconnect();
    return Promise.resolve();
  }
}

/** Time is counted in ticks, so that a busy event loop, which delays them too, is not taken for a frozen Redis. */
function promptly<T>(command: Promise<T>, { commandMs }: RedisTimeLimits): Promise<T> {
  const TICKS = 5;
  return new Promise((resolve, reject) => {
    let ticks = 0;
    const timer = setInterval(() => {
      if (++ticks === TICKS) fail(new Error(`Redis did not answer within ${commandMs} ms.`));
    }, commandMs / TICKS);
    const fail = (cause: unknown): void => {
      clearInterval(timer);
      reject(new StoreUnavailable({ cause }));
    };
    command.then((value) => {
      clearInterval(timer);
      resolve(value);
    }, fail);
  });
}
