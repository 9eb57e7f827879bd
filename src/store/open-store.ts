import type { Logger } from 'pino';
import type { RedisSettings } from '../config/schema.ts';
import { FallbackStore } from './fallback-store.ts';
import { MemoryStore } from './memory-store.ts';
import type { RedisAccess, RedisTimeLimits } from './redis-store.ts';
import type { Store } from './store.ts';

/** Redis when it is configured, and otherwise this process's memory. */
export async function openStore(
  redis: RedisSettings | undefined,
  maxBytes: number,
  log: Logger,
  timeLimits?: RedisTimeLimits,
  access?: RedisAccess,
): Promise<Store> {
  const local = new MemoryStore(maxBytes);
  if (redis === undefined) return local;

  const { RedisStore } = await import('./redis-store.ts');
  let lastMessage = '';
  // Only the message is logged, because ioredis attaches the failed command, which may be AUTH.
  const logOnce = ({ message }: Error): void => {
    if (message !== lastMessage) log.warn(`Redis: ${message}`);
    lastMessage = message;
  };
  const remote = await RedisStore.connect(redis, logOnce, timeLimits, access);
  return new FallbackStore(remote, local, log);
}
