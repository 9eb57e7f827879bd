import type { XmlElement } from '../../../core/xml/element.ts';
import { LARGE_XML } from '../../../core/xml/limits.ts';
import type { HttpClient, HttpReply } from '../http/http-client.ts';
import { ProviderError } from '../../provider-error.ts';
import { readXml, type ReplyLimits } from '../read-xml.ts';
import { faultReason, openEnvelope } from './envelope.ts';
import { envelopeText } from './mtom.ts';
import { readWsdl, type SoapArguments, type SoapOperation, type SoapService } from './read-wsdl.ts';

/** Calls one SOAP service, at its configured address, as its WSDL describes. */
export class SoapClient {
  readonly #http: HttpClient;
  readonly #url: URL;
  readonly #wsdlUrl: URL;
  #service: SoapService | undefined;
  #reading: Promise<SoapService> | undefined;

  /** `url` may end in `?WSDL`, as addresses copied from a browser do. */
  constructor(http: HttpClient, url: string, wsdlUrl?: string) {
    this.#http = http;
    this.#url = new URL(serviceAddress(url));
    this.#wsdlUrl = new URL(wsdlUrl ?? this.#url);
    if (wsdlUrl === undefined) this.#wsdlUrl.search += this.#url.search ? '&WSDL' : 'WSDL';
  }

  /** What the WSDL says. It is read on first use, and again after a fault, which may mean that it changed. */
  async service(signal: AbortSignal): Promise<SoapService> {
    // Another call's reading is shared only if it succeeds, as it may have failed by that call's deadline.
    if (this.#reading) await this.#reading.catch(() => undefined);
    if (this.#service) return this.#service;
    this.#reading = readWsdl(this.#wsdlUrl, this.#http, signal).finally(() => {
      this.#reading = undefined;
    });
    this.#service = await this.#reading;
    return this.#service;
  }

  /** An operation by its name, in any letter case. */
  async operation(name: string, signal: AbortSignal): Promise<SoapOperation> {
    const operation = (await this.service(signal)).operations.get(name.toLowerCase());
    if (operation) return operation;
    this.#service = undefined;
    throw new ProviderError(`The provider's service has no ${name} operation.`);
  }

  /** The element in the reply's body. A fault's text goes only to `cause`, as it may hold a stack trace. */
  async call(
    name: string,
    args: SoapArguments,
    signal: AbortSignal,
    limits: ReplyLimits = LARGE_XML,
  ): Promise<XmlElement> {
    const request = (await this.operation(name, signal)).request(args);
    const reply = await this.#http.send({ url: this.#url, readStatuses: [400, 500], ...request }, signal);
    const message = await messageIn(reply, limits, signal);
    const reason = faultReason(message);
    if (reason === undefined && reply.status < 300) return message;
    this.#service = undefined;
    throw new ProviderError('The provider reported a fault.', { cause: reason });
  }
}

/** A service's address without the `?WSDL` that asks for its description. */
export function serviceAddress(url: string): string {
  return url.replace(/[?&](single)?wsdl=?$/i, '');
}

async function messageIn(reply: HttpReply, limits: ReplyLimits, signal: AbortSignal): Promise<XmlElement> {
  try {
    return openEnvelope(await readXml(await envelopeText(reply), limits, signal)).message;
  } catch (cause) {
    signal.throwIfAborted();
    if (cause instanceof ProviderError) throw cause;
    const fault =
      reply.status < 300 ? 'something other than a SOAP message' : `an error (HTTP ${reply.status})`;
    throw new ProviderError(`The provider answered with ${fault}.`, { cause });
  }
}
