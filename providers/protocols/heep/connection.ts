import { inSlices } from '../../../core/steps.ts';
import { decodeTextInSteps, isCharset } from '../../../core/text/decode.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { LARGE_XML } from '../../../core/xml/limits.ts';
import { XmlError } from '../../../core/xml/parse-xml.ts';
import { writeXmlDocument } from '../../../core/xml/write-xml.ts';
import { HttpClient, onSameHost, type HttpRequest } from '../../transport/http/http-client.ts';
import { readXml, smallReply, type ReplyLimits } from '../../transport/read-xml.ts';
import { fitToShow, ProviderError } from '../../provider-error.ts';
import type { Visitor } from '../../provider.ts';
import { dialectOf, type Dialect } from './dialect.ts';
import { readService, type Service } from './messages/read-service.ts';
import { readException } from './messages/replies.ts';
import {
  GZIP,
  OPERATIONS,
  writeRequest,
  type HeepRequest,
  type Login,
  type HeepOperationName,
} from './messages/requests.ts';
import type { HeepSettings } from './settings.ts';

const REPLY_LIMITS: Readonly<Record<HeepOperationName, ReplyLimits>> = {
  getCap: smallReply('capabilities document'),
  getQuerySummary: smallReply('summary of the matches'),
  getData: LARGE_XML,
};

/** A service's capabilities, and the dialect in which to speak to it. */
export interface Peer {
  readonly service: Service;
  readonly dialect: Dialect;
}

export type DatasetRequest = Pick<HeepRequest, 'dataset' | 'filter' | 'resultSet'>;

/** The service's own exception, or its refusal of who is asking. */
class Refusal extends ProviderError {
  readonly reason: string;

  constructor(reason: string, status: number) {
    super(
      reason
        ? `The provider reported an error: ${fitToShow(reason)}`
        : `The provider refused the request (HTTP ${status}).`,
    );
    this.reason = reason;
  }
}

/** Sends requests to one HEEP service: to the right address, with its session, charset and compression. */
export class Connection {
  readonly #settings: HeepSettings;
  readonly #http: HttpClient;
  #peer: Peer | undefined;
  #sessionId: string | undefined;

  constructor(settings: HeepSettings) {
    this.#settings = settings;
    // HEEP carries credentials in its requests, and only where an operation wants them.
    this.#http = new HttpClient({ ...settings, username: undefined });
  }

  async peer(signal: AbortSignal): Promise<Peer> {
    return this.#peer ?? this.refresh(signal);
  }

  /** Reads the capabilities by GET, or by signing in if the service demands that for GetCap too. */
  async refresh(signal: AbortSignal): Promise<Peer> {
    const url = new URL(this.#settings.url);
    url.searchParams.set('REQUEST', OPERATIONS.getCap);
    const login = this.#loginFor('getCap');
    let service;
    try {
      service = readService(await this.#exchange({ url }, undefined, REPLY_LIMITS.getCap, signal));
    } catch (error) {
      if (!login || !(error instanceof ProviderError)) throw error;
      service = await this.#signIn(login, signal);
    }
    if (login && service.declaration && !service.sessionId)
      service = await this.#asRegistered(service, login, signal);
    this.#peer = { service, dialect: dialectOf(service, this.#settings.dialect) };
    return this.#peer;
  }

  /** The reply's root. Undefined when the service says, by an exception, that nothing matches. */
  async ask(
    name: Exclude<HeepOperationName, 'getCap'>,
    question: DatasetRequest,
    visitor: Visitor,
    signal: AbortSignal,
  ): Promise<XmlElement | undefined> {
    const { service, dialect } = await this.peer(signal);
    const send = (auth: Pick<HeepRequest, 'login' | 'sessionId'>): Promise<XmlElement | undefined> =>
      this.#post(name, { ...question, ...auth, schema: dialect.schema }, signal).catch((error: unknown) => {
        if (error instanceof Refusal && dialect.noMatches.test(error.reason)) return undefined;
        throw error;
      });

    const login = this.#loginFor(name);
    const needsAuth = service.operations[name]?.needsAuth;
    if (!needsAuth && !(dialect.optionalAuth && login && visitor.level > 0)) return send({});
    if (!login)
      throw new ProviderError('The provider needs a user name and password, and none is configured.');
    // A session belongs to the login that began it, so an operation with its own credentials cannot use it.
    if (this.#settings.credentials[name]) return send({ login });

    if (this.#sessionId === undefined) await this.#signIn(this.#loginFor('getCap') ?? login, signal);
    const sessionId = this.#sessionId;
    if (!sessionId) return send({ login });
    try {
      return await send({ sessionId });
    } catch (error) {
      // Nothing says how a service words the loss of a session, so any refusal may be one.
      if (!(error instanceof Refusal)) throw error;
      if (this.#sessionId === sessionId) await this.#signIn(this.#loginFor('getCap') ?? login, signal);
      // The login is sent as well, because another search may have signed in at the same moment and replaced
      // this session.
      return send({ sessionId: this.#sessionId, login });
    }
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  #loginFor(name: HeepOperationName): Login | undefined {
    const { credentials, username, password = '' } = this.#settings;
    return credentials[name] ?? (username === undefined ? undefined : { username, password });
  }

  /** The toolkit's server declares more to a client that has signed in. A refused login fails only the searches that need it. */
  async #asRegistered(anonymous: Service, login: Login, signal: AbortSignal): Promise<Service> {
    try {
      return await this.#signIn(login, signal);
    } catch (error) {
      if (error instanceof Refusal) return anonymous;
      throw error;
    }
  }

  async #signIn(login: Login, signal: AbortSignal): Promise<Service> {
    const service = readService(await this.#post('getCap', { login }, signal));
    // Empty for a service that gives no sessions, so that it is not asked again.
    this.#sessionId = service.sessionId ?? '';
    return service;
  }

  #post(
    name: HeepOperationName,
    request: Omit<HeepRequest, 'type'>,
    signal: AbortSignal,
  ): Promise<XmlElement> {
    const { service, dialect } = this.#peer ?? {};
    const { address = '', formats = [], charsets = [] } = service?.operations[name] ?? {};
    const gzip = formats.includes(GZIP) ? dialect?.gzip : 'never';
    const charset =
      this.#settings.charset ??
      [/^utf-?8$/i, /^utf/i, /./].flatMap((kind) => charsets.filter((set) => kind.test(set))).find(isCharset);
    const body = writeRequest({
      ...request,
      type: OPERATIONS[name],
      version: service?.version,
      charset,
      format: gzip === 'element' ? GZIP : undefined,
    });
    const headers = {
      'content-type': 'text/xml; charset=utf-8',
      accept: gzip === 'header' ? `${GZIP}, text/xml` : 'text/xml',
    };
    return this.#exchange(
      { url: this.#addressOf(address), headers, body: writeXmlDocument(body) },
      charset,
      REPLY_LIMITS[name],
      signal,
    );
  }

  /**
   * Chooses where to send a request. A service behind a proxy may advertise an internal host, and the
   * configured address is then used instead.
   */
  #addressOf(advertised: string): string | URL {
    try {
      return onSameHost(advertised, this.#settings.url);
    } catch {
      return this.#settings.url;
    }
  }

  async #exchange(
    request: HttpRequest,
    asked: string | undefined,
    limits: ReplyLimits,
    signal: AbortSignal,
  ): Promise<XmlElement> {
    const reply = await this.#http.send({ ...request, readStatuses: [400, 401, 403, 500] }, signal);
    const { status, contentType, bytes } = reply;
    const namesCharset = /charset|encoding/i.test(contentType + bytes.toString('latin1', 0, 60));

    let root;
    try {
      const text =
        namesCharset || !asked
          ? reply.readText()
          : inSlices(decodeTextInSteps(bytes, { charset: asked }), signal);
      root = await readXml(await text, limits, signal);
    } catch (cause) {
      if (!(cause instanceof XmlError)) throw cause;
      if (status >= 300) throw new Refusal('', status);
      throw new ProviderError("The provider's reply was not well-formed XML.", { cause });
    }
    const reason = readException(root, this.#peer?.dialect ?? dialectOf(undefined, this.#settings.dialect));
    if (reason !== undefined || status >= 300) throw new Refusal(this.#withoutSecrets(reason ?? ''), status);
    return root;
  }

  /** An exception may quote the request. */
  #withoutSecrets(reason: string): string {
    const { password, credentials } = this.#settings;
    const secrets = [this.#sessionId, password, ...Object.values(credentials).map((login) => login.password)];
    return secrets.reduce<string>((text, secret) => (secret ? text.replaceAll(secret, '…') : text), reason);
  }
}
