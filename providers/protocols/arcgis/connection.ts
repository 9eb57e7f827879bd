import { z } from 'zod';
import { MAX_FEATURES } from '../../families/features/feature-size.ts';
import { HttpClient, mayMeanTooLarge, onSameHost } from '../../transport/http/http-client.ts';
import { readJsonInSlices } from '../../transport/http/read-json.ts';
import { pauseInText } from '../../transport/http/read-pause.ts';
import { fitToShow, ProviderBusy, ProviderError } from '../../provider-error.ts';
import { splitAddress, type ArcgisSettings } from './settings.ts';

export type Parameters = Readonly<Record<string, string>>;

/** Esri's own clients turn to POST at this length. */
const LONGEST_ADDRESS = 2000;
/** An invalid or expired token, and a missing one. */
const TOKEN_CODES = [498, 499];
const TOO_MANY_REQUESTS = 429;
const BAD_GATEWAY = 502;
const GATEWAY_TIMEOUT = 504;

const LONG_LISTS = { features: MAX_FEATURES, objectIds: 1_000_000 };

const fault = z.object({
  error: z.object({
    code: z.coerce.number().catch(0),
    message: z.string().catch(''),
    details: z.array(z.string()).catch([]),
  }),
});
const serverInfo = z.object({ authInfo: z.object({ tokenServicesUrl: z.string() }) });
const grant = z.object({ token: z.string() });

/** The service wants a token, or a better one. */
export class TokenRefused extends ProviderError {}

/** The layer will not be read by offset, whatever its description says. */
export class OffsetsRefused extends ProviderError {}

/** Requests to one ArcGIS layer, with its token. */
export class Connection {
  readonly url: URL;
  readonly #settings: ArcgisSettings;
  readonly #http: HttpClient;
  #token: string | undefined;
  #referer: string | undefined;

  constructor(settings: ArcgisSettings) {
    const { url, token } = splitAddress(settings.url);
    this.url = url;
    this.#settings = settings;
    this.#token = settings.token ?? token;
    this.#referer = settings.referer;
    // A password meant for a token service is not also sent to the layer's host.
    this.#http = new HttpClient(settings.tokenUrl ? { ...settings, username: undefined } : settings);
  }

  /** Asks the layer, or an operation below it. Signs in when a token is wanted, which also renews one. */
  async ask<T>(path: string, parameters: Parameters, shape: z.ZodType<T>, signal: AbortSignal): Promise<T> {
    const url = new URL(this.url);
    url.pathname += path;
    const attempt = (): Promise<T> =>
      this.#request(url, { ...parameters, ...(this.#token && { token: this.#token }) }, shape, signal);
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof TokenRefused) || this.#settings.username === undefined) throw error;
      await this.#signIn(signal);
      return attempt();
    }
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  async #signIn(signal: AbortSignal): Promise<void> {
    const { username = '', password = '', tokenUrl } = this.#settings;
    const url = tokenUrl ? new URL(tokenUrl) : await this.#findTokenService(signal);
    // A token tied to an IP address would fail behind a pool of proxies.
    this.#referer ??= this.url.origin;
    const credentials = { username, password, client: 'referer', referer: this.#referer };
    const { token } = await this.#request(url, credentials, grant, signal);
    this.#token = token;
  }

  async #findTokenService(signal: AbortSignal): Promise<URL> {
    const info = new URL(this.url.pathname.replace(/\/rest\/.*/i, '/rest/info'), this.url);
    const { tokenServicesUrl } = (await this.#request(info, {}, serverInfo, signal)).authInfo;
    try {
      return onSameHost(tokenServicesUrl, this.url);
    } catch {
      throw new ProviderError(
        'The provider issues its tokens on another host, which must be named in "tokenUrl".',
        {
          cause: tokenServicesUrl,
        },
      );
    }
  }

  async #request<T>(
    address: URL,
    parameters: Parameters,
    shape: z.ZodType<T>,
    signal: AbortSignal,
  ): Promise<T> {
    const form = new URLSearchParams({ ...parameters, f: 'json' }).toString();
    const whole = `${address.href}${address.search ? '&' : '?'}${form}`;
    // A secret goes in the body, which proxies and web servers do not log.
    const secrets = [parameters.token, parameters.password].filter((secret) => secret !== undefined);
    const posts = secrets.length > 0 || whole.length > LONGEST_ADDRESS;
    const reply = await this.#http.send(
      {
        ...(posts ? { url: address, body: form } : { url: whole }),
        headers: {
          ...(posts && { 'content-type': 'application/x-www-form-urlencoded' }),
          ...(this.#referer && { referer: this.#referer }),
        },
        readStatuses: [400, 500, ...TOKEN_CODES],
      },
      signal,
    );
    // Most errors come under HTTP 200.
    const json = TOKEN_CODES.includes(reply.status)
      ? { failure: { code: reply.status, message: '', details: [] } }
      : await readJsonInSlices(
          reply,
          z.union([
            fault.transform(({ error }) => ({ failure: error })),
            shape.transform((value) => ({ value })),
          ]),
          signal,
          LONG_LISTS,
        );
    if ('value' in json) return json.value;

    const { code, message, details } = json.failure;
    if (TOKEN_CODES.includes(code)) {
      throw new TokenRefused(
        `The provider ${parameters.token ? 'refused its token' : 'needs a token'} (code ${code}).`,
      );
    }
    const complaint = [...new Set([message, ...details])].join(' ');
    if (code === TOO_MANY_REQUESTS || /too many requests/i.test(complaint)) {
      const pauseMs = reply.pauseMs ?? pauseInText(complaint);
      this.#http.keepQuiet(pauseMs ?? 0);
      throw new ProviderBusy(pauseMs);
    }
    if (/pagination is not supported/i.test(complaint)) throw new OffsetsRefused('The provider cannot page.');
    const said = fitToShow(complaint, secrets);
    throw new ProviderError(`The provider reported an error (code ${code}). ${said}`.trim(), {
      transient: code >= BAD_GATEWAY && code <= GATEWAY_TIMEOUT,
      mayBeTooLarge: mayMeanTooLarge(code),
    });
  }
}
