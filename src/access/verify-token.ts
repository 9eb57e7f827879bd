import { createPublicKey } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import type { Logger } from 'pino';
import { InputError, quote } from '../../core/input-error.ts';
import type { AuthSettings } from '../config/schema.ts';
import { openKeySet } from './key-set.ts';
import { KeySetUnavailable } from './key-set-unavailable.ts';

/**
 * Gives the passport uid of the registered user whom a JWT stands for.
 * @throws InputError for a token that does not verify: a user who meant to sign in is never quietly anonymous.
 * @throws KeySetUnavailable when there is no telling.
 */
export type VerifyToken = (token: string) => Promise<string>;

export interface Tokens {
  readonly verify: VerifyToken;
  close(): Promise<void>;
}

export async function openTokens(auth: AuthSettings, baseDir: string, log: Logger): Promise<Tokens> {
  const keySet = auth.jwksUrl === undefined ? undefined : openKeySet(auth.jwksUrl, log);
  const key = keySet?.keyFor ?? (await fixedKey(auth, baseDir));
  if (!auth.requireExpiry) {
    log.warn(
      'A token with no "exp" claim never expires. Set auth.requireExpiry to true to refuse such tokens.',
    );
  }
  return { verify: verifier(auth, key), close: async () => keySet?.close() };
}

function verifier(auth: AuthSettings, key: JWTVerifyGetKey): VerifyToken {
  const { issuer, audience, passportClaim } = auth;
  const requiredClaims = auth.requireExpiry ? ['exp'] : [];
  return async (token) => {
    const { payload } = await jwtVerify(token, key, { issuer, audience, requiredClaims }).catch(
      (cause: unknown) => {
        if (cause instanceof KeySetUnavailable) throw cause;
        throw new InputError('UNAUTHENTICATED', `The token ${faultOf(cause)}. Sign in again, or send none.`, {
          cause,
        });
      },
    );
    const passport = payload[passportClaim];
    if (typeof passport === 'string' || typeof passport === 'number') return String(passport);
    throw new InputError(
      'UNAUTHENTICATED',
      `The token has no ${quote(passportClaim)} claim to name its user.`,
    );
  };
}

function faultOf(error: unknown): string {
  if (error instanceof errors.JWTExpired) return 'has expired';
  const lacksExpiry = error instanceof errors.JWTClaimValidationFailed && error.claim === 'exp';
  return lacksExpiry ? 'has no "exp" claim to say when it expires' : 'could not be verified';
}

/** The kind of key fixes the algorithms, so a token cannot choose a weaker one. */
async function fixedKey({ secret, publicKey = '' }: AuthSettings, baseDir: string): Promise<JWTVerifyGetKey> {
  if (secret) return () => Buffer.from(secret);
  try {
    const key = createPublicKey(
      publicKey.includes('-----BEGIN') ? publicKey : await readFile(resolve(baseDir, publicKey)),
    );
    return () => key;
  } catch (cause) {
    throw new InputError(
      'BAD_CONFIGURATION',
      'auth.publicKey: Give a PEM public key, or the path of a file that holds one.',
      { cause },
    );
  }
}
