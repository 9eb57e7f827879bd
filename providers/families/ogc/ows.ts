// What WFS and CSW have in common from OGC Web Services: addresses, exception reports and a service's profile.
import { attribute, briefTextAt, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { LARGE_XML } from '../../../core/xml/limits.ts';
import { XmlError } from '../../../core/xml/parse-xml.ts';
import { fitToShow, ProviderError } from '../../provider-error.ts';
import type { Profile } from '../../provider.ts';
import type { CommonSettings } from '../../settings.ts';
import {
  HttpClient,
  mayMeanTooLarge,
  type HttpReply,
  type HttpRequest,
} from '../../transport/http/http-client.ts';
import { readXml } from '../../transport/read-xml.ts';
import { plainText } from '../features/plain-text.ts';

export type Parameters = Readonly<Record<string, string | number | undefined>>;

/** The parameters that belong to one request, and so are taken off an address that was copied from a browser. */
const REQUEST_PARAMETERS =
  /^(service|request|(accept)?versions?|sections|typenames?|output(format|schema)|srsname|count|max(features|records)|start(index|position)|resulttype|sortby|bbox|propertyname|elementsetname)$/i;
/** The statuses with which servers send an exception report, besides 200. */
const REPORT_STATUSES = [400, 404, 500, 501];
const BLAMES_SIZE = /\bcount\b|max(features|records)|too (many|large)|memory|timed? ?out/i;
/** A shorter parameter, such as "1", is no key, and hiding it would garble a message. */
const SHORTEST_KEY = 4;

/** A parameter of an address. Their names are not case sensitive. */
export function parameterIn(address: string, name: RegExp): string | undefined {
  if (!URL.canParse(address)) return undefined;
  return [...new URL(address).searchParams].find(([key, value]) => name.test(key) && value !== '')?.[1];
}

/** An address with only its own parameters, such as a key or MapServer's `map`, which go with every request. */
export function withoutParameters(address: string, unwanted: RegExp): URL {
  const url = new URL(address);
  const own = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair !== '' && !unwanted.test(pair.replace(/=.*/s, '')));
  url.search = own.join('&');
  return url;
}

/** The parameters that may be keys. A server's error may quote the request, and these are then hidden. */
export function keysIn(url: URL): string[] {
  return [...url.searchParams.values()].filter(({ length }) => length >= SHORTEST_KEY);
}

/** Not every server reads + as a space, so this does not use URLSearchParams. */
export function encodeParameters(parameters: Parameters): string {
  return Object.entries(parameters)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encodeURIComponent(value)}`))
    .join('&');
}

/** Requests to one service. They all go to the configured address, whatever its capabilities or links name. */
export class OwsConnection {
  readonly url: URL;
  readonly #http: HttpClient;
  readonly #headers: HttpRequest['headers'];

  constructor(settings: CommonSettings & { readonly url: string }, headers: HttpRequest['headers'] = {}) {
    this.#headers = headers;
    this.url = withoutParameters(settings.url, REQUEST_PARAMETERS);
    this.#http = new HttpClient(settings);
  }

  get(parameters: Parameters, signal: AbortSignal): Promise<HttpReply> {
    const url = new URL(this.url);
    url.search = [url.search.slice(1), encodeParameters(parameters)].filter(Boolean).join('&');
    return this.#http.send({ url, headers: this.#headers, readStatuses: REPORT_STATUSES }, signal);
  }

  post(body: string, contentType: string, signal: AbortSignal): Promise<HttpReply> {
    const headers = { ...this.#headers, 'content-type': contentType };
    return this.#http.send({ url: this.url, headers, body, readStatuses: REPORT_STATUSES }, signal);
  }

  /**
   * A reply's root element, which must have the expected name, in lower case.
   * @throws ProviderError for an exception report, whatever its HTTP status, and for anything else unexpected.
   */
  async read(reply: HttpReply, expected: string, signal: AbortSignal): Promise<XmlElement> {
    const { status } = reply;
    const unexpected = (cause: unknown): ProviderError => {
      const fault = status < 300 ? 'something other than the XML expected' : `an error (HTTP ${status})`;
      return new ProviderError(`The provider answered with ${fault}.`, {
        cause,
        mayBeTooLarge: mayMeanTooLarge(status),
      });
    };
    const root = await readXml(await reply.readText(), LARGE_XML, signal).catch((error: unknown) => {
      throw error instanceof XmlError ? unexpected(error) : error;
    });
    // WFS 2.0 puts a report at the end of a collection when it fails part of the way through.
    const report = root.name.endsWith('exceptionreport') ? root : selectOne(root, 'truncatedResponse/*');
    if (report) throw this.#refusal(report);
    if (root.name !== expected || status >= 300) throw unexpected(`Its root is ${root.tag}.`);
    return root;
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  #refusal(report: XmlElement): ProviderError {
    const exception = selectOne(report, '*');
    const text = briefTextAt(exception) ?? attribute(exception, 'exceptionCode') ?? '';
    const said = fitToShow(text, keysIn(this.url));
    return new ProviderError(`The provider reported an error. ${said}`.trim(), {
      mayBeTooLarge: BLAMES_SIZE.test(said),
    });
  }
}

/** What a capabilities document says of the service as a whole. */
export function readProfile(capabilities: XmlElement): Profile {
  const stated = (name: string): string | undefined => {
    const text = plainText(briefTextAt(capabilities, `ServiceIdentification/${name}`));
    return text === undefined || /^none$/i.test(text) ? undefined : text;
  };
  return {
    title: stated('Title'),
    description: stated('Abstract'),
    fees: stated('Fees'),
    rights: stated('AccessConstraints'),
  };
}

/** A count in an attribute or a text. Servers also write "unknown". */
export function countIn(text: string | undefined): number | undefined {
  return /^\d{1,15}$/.test(text?.trim() ?? '') ? Number(text) : undefined;
}
