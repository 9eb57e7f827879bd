import { unescape } from 'node:querystring';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { unzip } from 'node:zlib';
import { Agent, request, type Dispatcher } from 'undici';
import { inSlices } from '../../../core/steps.ts';
import { decodeText, decodeTextInSteps } from '../../../core/text/decode.ts';
import { VERSION } from '../../../core/version.ts';
import { ProviderBusy, ProviderError, ReplyTooLarge } from '../../provider-error.ts';
import type { CommonSettings } from '../../settings.ts';
import { turnToRead } from '../large-replies.ts';
import { proxyDispatcher } from './proxy-dispatcher.ts';
import { pauseInHeaders } from './read-pause.ts';

export interface HttpRequest {
  readonly url: string | URL;
  readonly headers?: Readonly<Record<string, string>>;
  /** Makes it a POST. */
  readonly body?: string | Uint8Array;
  /** Error statuses whose bodies the caller reads, such as SOAP's 500. Any other fails the call. */
  readonly readStatuses?: readonly number[];
}

export interface HttpBody {
  readonly contentType: string;
  /** Already decompressed. */
  readonly bytes: Buffer;
}

export interface HttpReply extends HttpBody {
  readonly status: number;
  /** What its Retry-After asks for, which matters if the body turns out to be an error. */
  readonly pauseMs: number | undefined;
  /**
   * The body, or one part of a multipart body, decoded by its byte-order mark, the configured charset, its
   * header or its XML declaration.
   */
  text(part?: HttpBody): string;
  /** The same, but decoded in slices, so that a large body does not hold up other requests. */
  readText(part?: HttpBody): Promise<string>;
}

export type HttpSettings = Pick<
  CommonSettings,
  'charset' | 'maxReplyBytes' | 'password' | 'proxy' | 'timeoutMs' | 'username'
>;

interface Attempt extends Pick<HttpRequest, 'headers' | 'body'> {
  readonly signal: AbortSignal;
}

const USER_AGENT = `Lychgate/${VERSION}`;
const MAX_REDIRECTS = 3;
/** A pause up to this share of `timeoutMs` is waited for within a call. A longer one is left to the caller. */
const SHORT_PAUSE_SHARE = 0.25;
/** Bad request, content too large, unprocessable content, server error and gateway timeout. */
const STATUSES_FOR_LARGE_PAGES = [400, 413, 422, 500, 504];

/** One provider's connections. Credentials in the settings or the address are sent as HTTP Basic authentication. */
export class HttpClient {
  readonly #settings: HttpSettings;
  readonly #dispatcher: Dispatcher;
  /** No request leaves before this time, which the provider's Retry-After set. */
  #quietUntil = 0;

  constructor(settings: HttpSettings) {
    this.#settings = settings;
    this.#dispatcher = settings.proxy ? proxyDispatcher(USER_AGENT) : new Agent();
  }

  /**
   * Sends a request, following redirects within the host. If the reply has a short Retry-After, it waits and
   * tries once more.
   * @throws ProviderBusy when the provider wants a longer pause, or a second one.
   */
  async send(message: HttpRequest, signal: AbortSignal): Promise<HttpReply> {
    let url = new URL(message.url);
    let { body } = message;
    const headers = {
      'user-agent': USER_AGENT,
      'accept-encoding': 'gzip',
      ...this.#authorisation(url),
      ...message.headers,
    };
    const cookies = new Map<string, string>();
    let redirects = 0;
    let hasPaused = false;
    while (true) {
      await this.#waitForTurn(signal);
      const cookie = [...cookies.values()].join('; ');
      const response = await this.#dispatch(url, {
        headers: cookie ? { ...headers, cookie } : headers,
        body,
        signal,
      });
      const { statusCode: status } = response;
      if (status < 300 || message.readStatuses?.includes(status)) return this.#read(response, signal);

      response.body.on('error', () => undefined).destroy();
      const { location, 'set-cookie': setCookie } = response.headers;
      const pause = status === 429 || status === 503 ? pauseInHeaders(response.headers) : undefined;
      if (status < 400 && typeof location === 'string' && redirects++ < MAX_REDIRECTS) {
        url = onSameHost(location, url);
        if (status === 303) body = undefined;
        // A load balancer may redirect until its cookie comes back. None outlives the request, so that no
        // visitor inherits another's session.
        for (const [name, pair] of cookiesIn(setCookie)) cookies.set(name, pair);
      } else if (pause !== undefined) {
        this.keepQuiet(pause);
        if (hasPaused) throw new ProviderBusy(pause);
        hasPaused = true;
      } else {
        throw statusError(status);
      }
    }
  }

  /** Sends the provider nothing for a while, as it has asked. */
  keepQuiet(pauseMs: number): void {
    this.#quietUntil = Math.max(this.#quietUntil, Date.now() + pauseMs);
  }

  close(): Promise<void> {
    return this.#dispatcher.destroy();
  }

  #authorisation(url: URL): { authorization?: string } {
    const { username = unescape(url.username), password = unescape(url.password) } = this.#settings;
    if (username === '') return {};
    return { authorization: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` };
  }

  async #waitForTurn(signal: AbortSignal): Promise<void> {
    // Another request may lengthen the pause while this one sleeps.
    for (let pause = this.#quietUntil - Date.now(); pause > 0; pause = this.#quietUntil - Date.now()) {
      if (pause > this.#settings.timeoutMs * SHORT_PAUSE_SHARE) throw new ProviderBusy(pause);
      await sleep(pause, undefined, { signal });
    }
  }

  /** Every call to a provider only reads, so one that meets a dead pooled connection is safely made again. */
  async #dispatch(url: URL, options: Attempt, isRetry = false): Promise<Dispatcher.ResponseData> {
    const method = options.body === undefined ? 'GET' : 'POST';
    try {
      return await untilAborted(
        request(url, { ...options, method, dispatcher: this.#dispatcher }),
        options.signal,
      );
    } catch (cause) {
      options.signal.throwIfAborted();
      if (!isRetry && wasClosed(cause)) return this.#dispatch(url, options, true);
      throw new ProviderError('The provider could not be reached.', { cause });
    }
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
      if (cause instanceof RangeError) throw ReplyTooLarge.over(maxReplyBytes);
      throw new ProviderError("The provider's reply was cut short.", { cause, mayBeTooLarge: true });
    }
    await turnToRead(bytes.length, signal);
    const contentType = String(headers['content-type'] ?? '');
    const whole: HttpBody = { bytes, contentType };
    const text = (part = whole): string => decodeText(part.bytes, { charset, contentType: part.contentType });
    const readText = (part = whole): Promise<string> =>
      inSlices(decodeTextInSteps(part.bytes, { charset, contentType: part.contentType }), signal);
    return { ...whole, status, pauseMs: pauseInHeaders(headers), text, readText };
  }
}

/** An address that a provider gave, if it is on the host that the operator configured. It may move to https. */
export function onSameHost(address: string, configured: string | URL): URL {
  const base = new URL(configured);
  const url = URL.canParse(address, base.href) ? new URL(address, base) : undefined;
  const upgraded = base.protocol === 'http:' && url?.origin === `https://${base.hostname}`;
  if (url && (url.origin === base.origin || upgraded)) return url;
  throw new ProviderError('The provider pointed to another host, which was not followed.', {
    // Without the query, which may repeat a key.
    cause: address.replace(/\?.*/s, ''),
  });
}

function wasClosed(error: unknown): boolean {
  const code = error instanceof Error && 'code' in error ? error.code : undefined;
  return code === 'UND_ERR_SOCKET' || code === 'ECONNRESET' || code === 'EPIPE';
}

/** undici heeds a signal only once it has connected, which a silent proxy or firewall never lets it do. */
function untilAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abandon = (): void => reject(new Error('The call was abandoned.'));
    if (signal.aborted) abandon();
    signal.addEventListener('abort', abandon);
    void work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abandon));
  });
}

/** Each cookie's name, and its `name=value` without the attributes. */
function cookiesIn(setCookie: string | readonly string[] = []): [string, string][] {
  return [setCookie].flat().map((line) => [line.replace(/=.*/s, ''), line.replace(/;.*/s, '')]);
}

/** Whether servers give this status to a request for too large a page. */
export function mayMeanTooLarge(status: number): boolean {
  return STATUSES_FOR_LARGE_PAGES.includes(status);
}

function statusError(status: number): ProviderError {
  if (status === 401 || status === 403)
    return new ProviderError(`The provider refused access (HTTP ${status}).`);
  if (status === 407) return new ProviderError("The gateway's proxy refused access (HTTP 407).");
  if (status === 429) return new ProviderBusy(undefined);
  return new ProviderError(`The provider answered with an error (HTTP ${status}).`, {
    transient: status >= 502 && status <= 504,
    mayBeTooLarge: mayMeanTooLarge(status),
  });
}
