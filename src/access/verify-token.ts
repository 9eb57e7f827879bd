import { createPublicKey } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { createRemoteJWKSet, errors, jwtVerify, type JWTVerifyGetKey } from 'jose';
import { InputError, quote } from '../../core/input-error.ts';
import type { AuthSettings } from '../config/schema.ts';

/**
 * Gives the passport uid of the registered user whom a JWT stands for.
 * @throws InputError for a token that does not verify: a user who meant to sign in is never quietly anonymous.
 */
export type VerifyToken = (token: string) => Promise<string>;

export async function tokenVerifier(auth: AuthSettings, baseDir: string): Promise<VerifyToken> {
  const key = await keyFor(auth, baseDir);
  const { issuer, audience, passportClaim } = auth;
  return async (token) => {
    const { payload } = await jwtVerify(token, key, { issuer, audience }).catch((cause: unknown) => {
      const fault = cause instanceof errors.JWTExpired ? 'has expired' : 'could not be verified';
      throw new InputError('UNAUTHENTICATED', `The token ${fault}. Sign in again, or send none.`, { cause });
    });
    const passport = payload[passportClaim];
    if (typeof passport === 'string' || typeof passport === 'number') return String(passport);
    throw new InputError(
      'UNAUTHENTICATED',
      `The token has no ${quote(passportClaim)} claim to name its user.`,
    );
  };
}

/** The kind of key fixes the algorithms, so a token cannot choose a weaker one. */
async function keyFor(
  { secret, publicKey = '', jwksUrl }: AuthSettings,
  baseDir: string,
): Promise<JWTVerifyGetKey> {
  if (jwksUrl) return createRemoteJWKSet(new URL(jwksUrl));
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
