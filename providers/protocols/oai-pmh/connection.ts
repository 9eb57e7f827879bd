// Sends a repository one request, and gives its answer or the error that it reported. Every request goes to the
// configured address, whatever `baseURL` the repository states.
import { attribute, briefTextAt, selectOne, type XmlElement } from '../../../core/xml/element.ts';
import { LARGE_XML } from '../../../core/xml/limits.ts';
import { XmlError } from '../../../core/xml/parse-xml.ts';
import { encodeParameters, keysIn, withoutParameters } from '../../families/ogc/ows.ts';
import { CursorExpired } from '../../cursor-expired.ts';
import { fitToShow, ProviderError } from '../../provider-error.ts';
import { HttpClient } from '../../transport/http/http-client.ts';
import { readXml } from '../../transport/read-xml.ts';
import { salvageList } from './salvage-list.ts';
import type { OaiSettings } from './settings.ts';

/** The protocol forbids any other argument beside a resumption token. */
export type OaiRequest =
  | { readonly verb: 'Identify' | 'ListMetadataFormats' }
  | { readonly verb: 'ListSets' | 'ListRecords'; readonly resumptionToken?: string }
  | {
      readonly verb: 'ListRecords' | 'ListIdentifiers';
      readonly metadataPrefix: string;
      readonly set?: string;
      readonly from?: string;
    };

export interface Answer {
  /** The element that is named after the verb. Absent when the repository reported an error that was expected. */
  readonly body?: XmlElement;
  readonly responseDate?: string;
  /** The whole reply, as it was written. */
  readonly text: string;
}

const ARGUMENTS = /^(verb|metadataPrefix|set|from|until|identifier|resumptionToken)$/i;
/** Errors should come with status 200, but some repositories use these. */
const ERROR_STATUSES = [400, 404, 422];
const WEB_PAGE = /<(!doctype\s+html|html|body)\b/i;
/** How much of a reply is looked at, to tell a web page. */
const OPENING_LENGTH = 1000;

export class Connection {
  /** The address with only its own parameters, such as a key, which go with every request. */
  readonly url: URL;
  readonly #http: HttpClient;

  constructor(settings: OaiSettings) {
    this.url = withoutParameters(settings.url, ARGUMENTS);
    this.#http = new HttpClient(settings);
  }

  /**
   * @param meaningNone the error codes that only say that there is nothing to list.
   * @throws ProviderError for any other error, and for a reply that does not answer the request.
   */
  async ask(request: OaiRequest, signal: AbortSignal, meaningNone: readonly string[] = []): Promise<Answer> {
    const url = new URL(this.url);
    url.search = [url.search.slice(1), encodeParameters(request)].filter(Boolean).join('&');
    const reply = await this.#http.send({ url, readStatuses: ERROR_STATUSES }, signal);
    const text = await reply.readText();
    const root = await readEnvelope(text, reply.status, signal);

    const responseDate = briefTextAt(root, 'responseDate');
    const error = selectOne(root, 'error');
    if (error) {
      const code = attribute(error, 'code') ?? '';
      if (meaningNone.includes(code)) return { responseDate, text };
      throw this.#refusal(code, briefTextAt(error));
    }
    const body = selectOne(root, request.verb);
    if (!body) throw new ProviderError(`The provider's reply holds no answer to ${request.verb}.`);
    return { body, responseDate, text };
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  #refusal(code: string, text: string | undefined): ProviderError {
    if (code === 'badResumptionToken')
      return new CursorExpired('The provider refused its own resumption token (badResumptionToken).');
    const said = fitToShow([code, text].filter(Boolean).join(': '), keysIn(this.url));
    // Each of the protocol's errors is about the request, so there is no use in sending it again.
    return new ProviderError(`The provider reported an error. ${said}`.trim(), { unsupported: true });
  }
}

async function readEnvelope(text: string, status: number, signal: AbortSignal): Promise<XmlElement> {
  const unexpected = (otherwise: string, cause?: unknown): ProviderError => {
    const isWebPage = WEB_PAGE.test(text.slice(0, OPENING_LENGTH));
    const sent = isWebPage ? 'an HTML page in place of XML' : otherwise;
    const fault = status < 300 ? sent : `an error (HTTP ${status})`;
    return new ProviderError(`The provider answered with ${fault}.`, { cause });
  };
  const root = await readXml(text, LARGE_XML, signal).catch(async (error: unknown) => {
    if (!(error instanceof XmlError)) throw error;
    const salvaged = await salvageList(text, signal);
    if (!salvaged) throw unexpected('XML that is malformed or cut short', error);
    return salvaged;
  });
  if (root.name !== 'oai-pmh') throw unexpected('XML that is not OAI-PMH');
  return root;
}
