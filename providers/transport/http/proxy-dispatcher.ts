import { EnvHttpProxyAgent, type Dispatcher } from 'undici';
import { InputError } from '../../../core/input-error.ts';

/**
 * Connects as `HTTP_PROXY`, `HTTPS_PROXY` and `NO_PROXY` say, in either case.
 * @throws InputError when one of them is not an address.
 */
export function proxyDispatcher(userAgent: string): Dispatcher {
  return new EnvHttpProxyAgent({
    httpProxy: proxyIn('http_proxy'),
    httpsProxy: proxyIn('https_proxy'),
    // Plain HTTP goes to a proxy as a plain request, because many refuse to tunnel to port 80.
    proxyTunnel: false,
    headers: { 'user-agent': userAgent },
  });
}

function proxyIn(variable: string): string {
  const name = [variable, variable.toUpperCase()].find((each) => process.env[each]?.trim());
  const value = name && process.env[name]?.trim();
  if (!name || !value) return '';
  // As curl does, take "proxy:3128" to be HTTP.
  const address = value.includes('://') ? value : `http://${value}`;
  if (URL.canParse(address) && /^(https?|socks5?):/i.test(address)) return address;
  // The value is not quoted, as it may hold a password.
  throw new InputError(
    'BAD_CONFIGURATION',
    `${name} is not a proxy's address. Write it as http://host:port.`,
  );
}
