import { X509Certificate } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { quote } from '../../core/input-error.ts';
import type { RedisSettings, Settings } from './schema.ts';

export function usesTls(redis: RedisSettings): boolean {
  return typeof redis === 'string' ? new URL(redis).protocol === 'rediss:' : redis.tls;
}

/** The text of `redisCaFile`. Node would take a file that holds no certificate, and then trust no server. */
export async function readRedisCa(
  { redis, redisCaFile }: Settings,
  baseDir: string,
): Promise<string | undefined> {
  if (redis === undefined || redisCaFile === undefined) return undefined;
  if (!usesTls(redis)) {
    throw new Error('Redis is set to be reached in plain text. Use a rediss:// address, or add "tls: true".');
  }
  try {
    const text = await readFile(resolve(baseDir, redisCaFile), 'utf8');
    new X509Certificate(text);
    return text;
  } catch (cause) {
    throw new Error(`${quote(redisCaFile)} cannot be read as certificates. Name a PEM file.`, { cause });
  }
}
