// The signing keys that a sign-in service publishes. jose caches them, and fetches them again when they are old or
// when a token names a new one.
import {
  createRemoteJWKSet,
  customFetch,
  errors,
  type FetchImplementation,
  type JWTVerifyGetKey,
} from 'jose';
import type { Logger } from 'pino';
import { fetch } from 'undici';
import { VERSION } from '../../core/version.ts';
import { proxyDispatcher } from '../../providers/transport/http/proxy-dispatcher.ts';
import { KeySetUnavailable } from './key-set-unavailable.ts';

/** What jose throws when it has the keys, and the token fits none of them. */
const FAULTS_OF_THE_TOKEN = [
  errors.JWKSNoMatchingKey,
  errors.JWKSMultipleMatchingKeys,
  errors.JOSENotSupported,
];

export interface KeySet {
  /** @throws KeySetUnavailable when the keys cannot be fetched or read. */
  readonly keyFor: JWTVerifyGetKey;
  close(): Promise<void>;
}

export function openKeySet(url: string, log: Logger): KeySet {
  const dispatcher = proxyDispatcher(`Lychgate/${VERSION}`);
  const throughProxy: FetchImplementation = async (address, { headers, signal, redirect }) => {
    const reply = await fetch(address, { headers: [...headers], signal, redirect, dispatcher });
    const body = await reply.text();
    if (reply.status !== 200) throw new Error(`The server answered with HTTP ${reply.status}.`);
    return new Response(body);
  };
  const keys = createRemoteJWKSet(new URL(url), { [customFetch]: throughProxy });

  return {
    keyFor: (header, token) =>
      keys(header, token).catch((cause: unknown) => {
        if (FAULTS_OF_THE_TOKEN.some((fault) => cause instanceof fault)) throw cause;
        log.error({ err: cause }, 'the key set at auth.jwksUrl could not be fetched');
        throw new KeySetUnavailable(undefined, { cause });
      }),
    close: () => dispatcher.destroy(),
  };
}
