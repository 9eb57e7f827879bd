// What differs between two configurations, as far as a reload needs to know.
import { isDeepStrictEqual } from 'node:util';
import type { Config } from './config/resolve-config.ts';
import { accessKey } from './config/provider-access.ts';

/** The names of the top-level settings that differ. */
export function changedSettings(before: Config, after: Config): string[] {
  const old = new Map<string, unknown>(Object.entries(before.settings));
  const next = new Map<string, unknown>(Object.entries(after.settings));
  const names = new Set([...old.keys(), ...next.keys()]);
  return [...names].filter((name) => !isDeepStrictEqual(old.get(name), next.get(name)));
}

export function canShareStore(before: Config, after: Config): boolean {
  return isDeepStrictEqual(storeSettings(before), storeSettings(after));
}

/** Whether someone might see, under the first configuration, what the second would keep from them. */
export function mayRestrict(before: Config, after: Config): boolean {
  const { auth } = before.settings;
  if (auth && !isDeepStrictEqual(auth, after.settings.auth)) return true;
  const kept = new Set(accessToProviders(after));
  return accessToProviders(before).some((access) => !kept.has(access));
}

function storeSettings({ settings: { redis, redisPrefix, cache }, redisCa }: Config): unknown {
  return redis === undefined ? { cache } : { cache, redis, redisPrefix, redisCa };
}

function accessToProviders({ providers }: Config): string[] {
  return providers.map(({ settings }) => `${settings.id} ${accessKey(settings)}`);
}
