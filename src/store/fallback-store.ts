import type { Logger } from 'pino';
import type { MemoryStore } from './memory-store.ts';
import { storeKey, StoreUnavailable, type Store } from './store.ts';

const PROBE_INTERVAL_MS = 500;
/** How long after an outage other instances may still be sending what they wrote during it. */
const CATCH_UP_MS = 3000;
const MAX_UNSENT_KEYS = 100_000;
const RESENT_AT_ONCE = 32;

/**
 * A shared store with this process's memory behind it, so that searching goes on while the shared one is
 * down or frozen. After one failure it is left alone until a probe succeeds, and is then sent what it missed.
 */
export class FallbackStore implements Store {
  readonly shared = true;
  readonly #remote: Store;
  readonly #local: MemoryStore;
  readonly #log: Logger;
  readonly #unsent = new Set<string>();
  readonly #timer: NodeJS.Timeout;
  #up: boolean;
  #probing = false;
  #catchingUpUntil = 0;

  constructor(remote: Store, local: MemoryStore, log: Logger) {
    this.#remote = remote;
    this.#local = local;
    this.#log = log;
    this.#up = remote.healthy;
    if (!this.#up) log.warn('Redis cannot be reached: caching in this process until it can');
    this.#timer = setInterval(() => void this.#probe(), PROBE_INTERVAL_MS).unref();
  }

  get healthy(): boolean {
    return this.#up && this.#remote.healthy;
  }

  async get(key: string): Promise<Buffer | undefined> {
    const reply = this.#unsent.has(key) ? undefined : await this.#ask(() => this.#remote.get(key));
    const value = reply?.value ?? (await this.#local.get(key));
    if (!value && (!reply || Date.now() < this.#catchingUpUntil)) throw new StoreUnavailable();
    return value;
  }

  async set(key: string, value: Buffer | string, ttlMs: number, owner?: string): Promise<void> {
    await this.#local.set(key, value, ttlMs, owner);
    if (await this.#ask(() => this.#remote.set(key, value, ttlMs))) this.#unsent.delete(key);
    else if (this.#unsent.size < MAX_UNSENT_KEYS) this.#unsent.add(key);
  }

  async claim(key: string, value: string, ttlMs: number, replacing?: string): Promise<string> {
    const reply = await this.#ask(() => this.#remote.claim(key, value, ttlMs, replacing));
    if (!reply) return this.#local.claim(key, value, ttlMs, replacing);
    // Another instance's claim is not copied, because how long it has left is unknown.
    if (reply.value === value) await this.#local.set(key, value, ttlMs);
    return reply.value;
  }

  async release(key: string, value: string): Promise<void> {
    await this.#local.release(key, value);
    await this.#ask(() => this.#remote.release(key, value));
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#up = false;
    await Promise.all([this.#remote.close(), this.#local.close()]);
  }

  /** Undefined when the shared store gave no answer. */
  async #ask<T>(command: () => Promise<T>): Promise<{ value: T } | undefined> {
    if (!this.#up) return undefined;
    try {
      return { value: await command() };
    } catch (error) {
      this.#markDown(error);
      return undefined;
    }
  }

  #markDown(error: unknown): void {
    if (this.#up) this.#log.warn({ err: error }, 'Redis failed: caching in this process until it is back');
    this.#up = false;
  }

  /** Runs while all is well too, so that health is right when no one is searching. */
  async #probe(): Promise<void> {
    if (this.#probing) return;
    this.#probing = true;
    try {
      // The key varies so that, in a cluster, every node is tried.
      await this.#remote.set(
        storeKey('lease', `probe:${Math.floor(Math.random() * 1000)}`),
        '',
        PROBE_INTERVAL_MS,
      );
      await this.#catchUp();
      if (!this.#up) {
        this.#log.info('Redis is reachable');
        this.#catchingUpUntil = Date.now() + CATCH_UP_MS;
      }
      this.#up = true;
      // Under load there is always more to send, until writes go straight there again.
      await this.#catchUp();
    } catch (error) {
      this.#markDown(error);
    } finally {
      this.#probing = false;
    }
  }

  async #catchUp(): Promise<void> {
    const keys = [...this.#unsent];
    while (keys.length > 0) await Promise.all(keys.splice(0, RESENT_AT_ONCE).map((key) => this.#resend(key)));
  }

  async #resend(key: string): Promise<void> {
    // Struck off first, so that a write made meanwhile puts it back.
    this.#unsent.delete(key);
    const value = await this.#local.get(key);
    const ttlMs = this.#local.ttlOf(key);
    try {
      if (value && ttlMs > 0) await this.#remote.set(key, value, ttlMs);
    } catch (error) {
      this.#unsent.add(key);
      throw error;
    }
  }
}
