import { pino, type DestinationStream, type Logger } from 'pino';
import { secretsIn } from './config/secrets.ts';
import type { Settings } from './config/schema.ts';
import { standardErrorOutput } from './log-output.ts';

/** Shorter secrets are left, as blanking every "a" would show what they are. */
const SHORTEST_SECRET = 4;

/** JSON lines, by default on standard error, from which every configured secret is blanked. */
export function createLogger(settings: Settings, stream?: DestinationStream): Logger {
  const spellings = secretsIn(settings)
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)]);
  return pino(
    {
      level: settings.logLevel,
      formatters: { level: (level) => ({ level }) },
      timestamp: pino.stdTimeFunctions.isoTime,
      serializers: { err: describeError },
      hooks: {
        streamWrite: (line) => spellings.reduce((text, secret) => text.replaceAll(secret, '[secret]'), line),
      },
    },
    stream ?? standardErrorOutput(),
  );
}

/** Only messages and stacks: libraries hang whole requests, headers and all, on their errors. */
function describeError(error: unknown, depth = 0): unknown {
  if (!(error instanceof Error)) return typeof error === 'string' ? error.slice(0, 2000) : undefined;
  return {
    type: error.name,
    message: error.message.slice(0, 2000),
    stack: error.name === 'ProviderError' ? undefined : error.stack?.slice(0, 4000),
    cause: depth < 3 ? describeError(error.cause, depth + 1) : undefined,
  };
}
