import { z } from 'zod';
import { MAX_FEATURES } from '../../families/features/feature-size.ts';
import type { FeatureSettings } from '../../families/features/settings.ts';
import { HttpClient, mayMeanTooLarge } from '../../transport/http/http-client.ts';
import { readJsonInSlices } from '../../transport/http/read-json.ts';
import { fitToShow, ProviderError } from '../../provider-error.ts';
import { baseAddress } from './settings.ts';

const ACCEPT = 'application/geo+json, application/schema+json, application/json';

/** Part 1's exception, or RFC 7807's. */
const exception = z.object({ description: z.string().optional(), detail: z.string().optional() });

/** Requests to one OGC API. */
export class Connection {
  readonly url: URL;
  readonly #http: HttpClient;

  constructor(settings: FeatureSettings) {
    this.url = baseAddress(settings.url);
    this.#http = new HttpClient(settings);
  }

  /** A path from the configured address, such as "/items" or "/../..", with the configured parameters. */
  at(path: string): URL {
    const url = new URL(this.url);
    url.pathname = url.pathname.replace(/\/$/, '') + path;
    return url;
  }

  async get<T>(url: URL, shape: z.ZodType<T>, signal: AbortSignal): Promise<T> {
    const found = await this.find(url, shape, signal);
    if (found !== undefined) return found;
    throw new ProviderError('The provider answered with an error (HTTP 404).');
  }

  /** Undefined when there is nothing at the address. */
  async find<T>(url: URL, shape: z.ZodType<T>, signal: AbortSignal): Promise<T | undefined> {
    const reply = await this.#http.send(
      { url, headers: { accept: ACCEPT }, readStatuses: [400, 404, 500] },
      signal,
    );
    if (reply.status === 404) return undefined;
    if (reply.status < 300) return readJsonInSlices(reply, shape, signal, { features: MAX_FEATURES });
    const { description, detail } = await readJsonInSlices(reply, exception, signal);
    // It may quote the request, and so any key in the address.
    const keys = [...this.url.searchParams].flatMap(([name, value]) => (name === 'f' ? [] : value));
    const said = fitToShow(description ?? detail ?? '', keys);
    throw new ProviderError(`The provider answered with an error (HTTP ${reply.status}). ${said}`.trim(), {
      mayBeTooLarge: mayMeanTooLarge(reply.status),
    });
  }

  close(): Promise<void> {
    return this.#http.close();
  }
}
