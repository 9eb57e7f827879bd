import { LRUCache } from 'lru-cache';

const MINUTE_MS = 60_000;
/** The shares of a minute are fractions, whose sum may come to a little more than the whole. */
const ROUNDING_MS = 1;

const MAX_CLIENTS = 100_000;

/** A token bucket for each client: it may spend a minute's allowance at once, and earns it back evenly. */
export class RateLimit {
  readonly #msEach: number;
  /** When each client's bucket will be full again. */
  readonly #fullAt = new LRUCache<string, number>({ maxSize: MAX_CLIENTS, sizeCalculation: () => 1 });

  /** With 0 there is no limit. */
  constructor(perMinute: number) {
    this.#msEach = perMinute > 0 ? MINUTE_MS / perMinute : 0;
  }

  /** Spends one request. Returns how many seconds the client must wait instead, or 0. */
  spend(ip: string): number {
    if (this.#msEach === 0) return 0;
    const client = clientOf(ip);
    const now = Date.now();
    const owed = Math.max(0, (this.#fullAt.get(client) ?? 0) - now) + this.#msEach;
    if (owed > MINUTE_MS + ROUNDING_MS) return Math.ceil((owed - MINUTE_MS) / 1000);
    this.#fullAt.set(client, now + owed);
    return 0;
  }
}

/** An IPv6 client is its /64, since one household holds all of that. */
export function clientOf(ip: string): string {
  if (!ip.includes(':') || ip.includes('.')) return ip.replace(/^::ffff:/i, '');
  const [head = [], tail = []] = ip.split('::').map((half) => half.split(':').filter(Boolean));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}
