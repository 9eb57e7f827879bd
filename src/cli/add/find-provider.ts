import { unescape } from 'node:querystring';
import { InputError, quote } from '../../../core/input-error.ts';
import { detectProtocol } from '../../../providers/detect-protocol.ts';
import { HttpClient } from '../../../providers/transport/http/http-client.ts';
import { PROTOCOLS } from '../../../providers/registry.ts';
import { commonSettings } from '../../../providers/settings.ts';
import { explainFailure } from '../check/explain-failure.ts';
import type { Entry } from './insert-entry.ts';

/** The user name and password in an address. */
const LOGIN = /(?<=^[^/]*\/\/)([^/:]*)(?::([^/]*))?@/;

/**
 * The entry, besides its id, for whatever answers at an address. A password in the address becomes a setting.
 * @throws InputError when nothing does.
 */
export async function findProvider(typed: string, timeoutMs: number): Promise<Entry> {
  const address = typed.trim().replace(/#.*/s, '');
  const isHttp = /^https?:/i.test(address);
  if (isHttp ? !URL.canParse(address) : !/^(z39[.\d]+[rs]?:\/\/|tcp:|[^/]+:\d+(\/|$))/i.test(address)) {
    const help = 'Give one that starts with https://, http:// or z3950://.';
    throw new InputError(
      'BAD_ARGUMENT',
      `${quote(fitToQuote(address))} is not a provider's address. ${help}`,
    );
  }
  const found = await detectProtocol(isHttp ? address : address.replace(LOGIN, ''), timeoutMs);
  if (!found) {
    const reason = isHttp
      ? await whyNot(address, timeoutMs)
      : 'No Z39.50 target answers there. Check the host and port.';
    throw new InputError('BAD_ARGUMENT', `No provider was found at ${fitToQuote(address)}. ${reason}`);
  }
  const [, username, password] = LOGIN.exec(address) ?? [];
  return {
    ...found,
    url: String(found.url).replace(LOGIN, ''),
    ...(username && { username: unescape(username) }),
    ...(password && { password: unescape(password) }),
  };
}

async function whyNot(url: string, timeoutMs: number): Promise<string> {
  const http = new HttpClient(commonSettings.parse({ id: 'candidate', protocol: 'http' }));
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    await http.send({ url }, signal);
    const names = Object.keys(PROTOCOLS).join(', ');
    return `It answers, but in none of ${names}. Give the address of the service itself, and not of a page about it.`;
  } catch (error) {
    return signal.aborted
      ? `There was no answer within ${timeoutMs} ms. Try a longer --timeout.`
      : explainFailure(error).summary;
  } finally {
    await http.close();
  }
}

function fitToQuote(address: string): string {
  return address.replace(/[^/]*@|\?.*/gs, '');
}
