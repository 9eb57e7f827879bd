import { ProviderError } from '../../provider-error.ts';
import { BerError } from './ber/element.ts';
import { Diagnostic } from './messages/diagnostic.ts';
import { Refused, Session } from './session.ts';
import { settings } from './settings.ts';

/** Takes a z3950:// address, or YAZ's "host:port/database". A target that wants a password is still found. */
export async function detect(url: string, signal: AbortSignal): Promise<Record<string, unknown> | undefined> {
  const entry = { protocol: 'z3950', url: url.includes('://') ? url : `z3950://${url.replace(/^tcp:/, '')}` };
  const parsed = settings.safeParse({ id: 'candidate', ...entry });
  if (!parsed.success) return undefined;
  try {
    (await Session.open(parsed.data, signal)).close();
    return entry;
  } catch (error) {
    if (error instanceof Diagnostic || error instanceof Refused) return entry;
    if (error instanceof BerError || error instanceof ProviderError) return undefined;
    throw error;
  }
}
