import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { unzip } from 'node:zlib';
import { Agent, EnvHttpProxyAgent, request, type Dispatcher } from 'undici';
import { decodeText } from '../../core/text/decode.ts';
import { VERSION } from '../../core/version.ts';
import { ProviderError } from '../provider-error.ts';
import type { CommonSettings } from '../settings.ts';

export interface HttpRequest {
  readonly url: string | URL;
  readonly headers?: Readonly<Record<string, string>>;
  /** Makes it a POST. */
  readonly body?: string | Uint8Array;
  /** Error statuses whose bodies the caller reads, such as SOAP's 500. Any other fails the call. */
  readonly readStatuses?: readonly number[];
}

export interface HttpReply {
  readonly status: number;
  readonly contentType: string;
  /** Already decompressed. */
  readonly bytes: Buffer;
  /** The body, decoded by its byte-order mark, the configured charset, its header or its XML declaration. */
  text(): string;
}

export type HttpSettings = Pick<
  CommonSettings,
  'charset' | 'maxReplyBytes' | 'password' | 'proxy' | 'timeoutMs' | 'username'
>;

const MAX_REDIRECTS = 3;

/** One provider's connections. Credentials in the settings are sent as HTTP Basic authentication. */
export class HttpClient {
  readonly #settings: HttpSettings;
  readonly #dispatcher: Dispatcher;
  readonly #headers: Record<string, string>;
  /** No request leaves before this time, which the provider's last Retry-After set. */
  #quietUntil = 0;

  constructor(settings: HttpSettings) {
    const { username, password = '', proxy } = settings;
    this.#settings = settings;
    // Plain HTTP goes to a proxy as a plain request, because many refuse to tunnel to port 80.
    this.#dispatcher = proxy ? new EnvHttpProxyAgent({ proxyTunnel: false }) : new Agent();
    this.#headers = { 'user-agent': `Lychgate/${VERSION}`, 'accept-encoding': 'gzip' };
    if (username !== undefined) {
      this.#headers.authorization = `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    }
  }

  /** Every call to a provider only reads, so one that meets a dead pooled connection is safely made again. */
  async send(message: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    let url = new URL(message.url);
    let redirects = 0;
    let retried = false;
    while (true) {
      await this.#waitForTurn(signal);
      let response;
      try {
        response = await request(url, {
          method: message.body === undefined ? 'GET' : 'POST',
          headers: { ...this.#headers, ...message.headers },
          body: message.body,
          dispatcher: this.#dispatcher,
          signal,
        });
      } catch (cause) {
        signal.throwIfAborted();
        if (retried || !wasClosed(cause))
          throw new ProviderError('The provider could not be reached.', { cause });
        retried = true;
        continue;
      }

      const { statusCode: status, headers } = response;
      if (status < 300 || message.readStatuses?.includes(status)) return this.#read(response, signal);
      response.body.on('error', () => undefined).destroy();
      const pause = status === 429 || status === 503 ? retryAfterMs(headers['retry-after']) : undefined;
      if (status < 400 && typeof headers.location === 'string' && redirects++ < MAX_REDIRECTS) {
        url = onSameHost(headers.location, url);
      } else if (pause !== undefined) {
        this.#quietUntil = Date.now() + pause;
        if (retried) throw busy(pause);
        retried = true;
      } else {
        throw statusError(status);
      }
    }
  }

  close(): Promise<void> {
    return this.#dispatcher.destroy();
  }

  async #waitForTurn(signal: AbortSignal): Promise<void> {
    const pause = this.#quietUntil - Date.now();
    if (pause >= this.#settings.timeoutMs) throw busy(pause);
    if (pause > 0) await sleep(pause, undefined, { signal });
  }

  async #read(
    { statusCode: status, headers, body }: Dispatcher.ResponseData,
    signal: AbortSignal,
  ): Promise<HttpReply> {
    const { maxReplyBytes, charset } = this.#settings;
    let bytes;
    try {
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of body as AsyncIterable<Buffer>) {
        size += chunk.length;
        if (size > maxReplyBytes) throw new RangeError(`More than ${maxReplyBytes} bytes.`);
        chunks.push(chunk);
      }
      bytes = Buffer.concat(chunks);
      // By its magic number, since HEEP sends gzip as a media type and not as a content encoding.
      if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
        bytes = await promisify(unzip)(bytes, { maxOutputLength: maxReplyBytes });
      }
    } catch (cause) {
      signal.throwIfAborted();
      const fault =
        cause instanceof RangeError ? `larger than the limit of ${maxReplyBytes} bytes` : 'cut short';
      throw new ProviderError(`The provider's reply was ${fault}.`, { cause });
    }
    const contentType = String(headers['content-type'] ?? '');
    const whole = bytes;
    return { status, contentType, bytes: whole, text: () => decodeText(whole, { charset, contentType }) };
  }
}

/** An address that a provider gave, if it is on the host that the operator configured. It may move to https. */
export function onSameHost(address: string, configured: string | URL): URL {
  const base = new URL(configured);
  const url = URL.canParse(address, base.href) ? new URL(address, base) : undefined;
  const upgraded = url?.protocol === 'https:' && url.hostname === base.hostname && url.port === '';
  if (url && (url.origin === base.origin || upgraded)) return url;
  throw new ProviderError('The provider pointed to another host, which was not followed.', {
    cause: address,
  });
}

function wasClosed(error: unknown): boolean {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return code === 'UND_ERR_SOCKET' || code === 'ECONNRESET' || code === 'EPIPE';
}

function retryAfterMs(header: string | string[] | undefined): number | undefined {
  if (typeof header !== 'string') return undefined;
  const pause = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(pause) ? undefined : Math.min(Math.max(0, pause), 3_600_000);
}

function busy(pauseMs: number): ProviderError {
  return new ProviderError(`The provider is busy, and asked for a pause of ${Math.ceil(pauseMs / 1000)} s.`);
}

function statusError(status: number): ProviderError {
  if (status === 401 || status === 403)
    return new ProviderError(`The provider refused access (HTTP ${status}).`);
  return new ProviderError(`The provider answered with an error (HTTP ${status}).`, {
    transient: status >= 502 && status <= 504,
  });
}
