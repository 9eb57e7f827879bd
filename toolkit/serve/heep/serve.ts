import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import { LRUCache } from 'lru-cache';
import { InputError, quote } from '../../../core/input-error.ts';
import { EVERYTHING } from '../../../core/query/query.ts';
import { fold } from '../../../core/text/words.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { SMALL_XML } from '../../../core/xml/limits.ts';
import { parseXml, XmlError } from '../../../core/xml/parse-xml.ts';
import { writeXml, writeXmlDocument } from '../../../core/xml/write-xml.ts';
import { writeException, writeSummary } from '../../../providers/protocols/heep/messages/replies.ts';
import {
  GZIP,
  OPERATIONS,
  readRequest,
  type HeepRequest,
} from '../../../providers/protocols/heep/messages/requests.ts';
import { writeService } from '../../../providers/protocols/heep/messages/write-service.ts';
import { badRequest } from '../bad-request.ts';
import type { Dataset } from '../../dataset.ts';
import type { Serve, ServeOptions } from '../publication.ts';
import { areCredentials, serveHttp, type HttpAnswer, type HttpCall } from '../serve-http.ts';
import { queryOf } from './query-of.ts';
import { writeResultSet } from './result-set.ts';
import { CHARSETS, serviceOf } from './service-of.ts';

const PATH = '/heep';
const SESSION_MS = 30 * 60_000;
const MAX_SESSIONS = 10_000;

interface Site {
  readonly dataset: Dataset;
  readonly credentials: ServeOptions['credentials'];
  readonly sessions: LRUCache<string, true>;
}

/** A Heritage Exchange Protocol service with one dataset, in the toolkit's dialect. */
export const serve: Serve = async (dataset, options) => {
  const sessions = new LRUCache<string, true>({ max: MAX_SESSIONS, ttl: SESSION_MS, updateAgeOnHas: true });
  const site = { dataset, credentials: options.credentials, sessions };
  const server = await serveHttp(
    { routes: { [PATH]: (call) => answer(call, site) }, refuse: exception },
    options,
  );
  const url = server.baseUrl + PATH;
  return { url, settings: { protocol: 'heep', url }, close: () => server.close() };
};

async function answer(call: HttpCall, site: Site): Promise<HttpAnswer> {
  try {
    const request = requestIn(call);
    const charset = oneOf('charset', request.charset ?? 'UTF-8', CHARSETS);
    const format = oneOf('format', request.format ?? 'text/xml', ['text/xml', GZIP]);
    const body = encode(await replyTo(request, call, site), charset);
    if (format !== GZIP && !call.headers.accept?.includes(GZIP)) {
      return { contentType: `text/xml; charset=${charset}`, body };
    }
    return { contentType: GZIP, body: await promisify(gzip)(body, { level: 1 }) };
  } catch (error) {
    if (!(error instanceof XmlError || error instanceof InputError)) throw error;
    const isUnknown = error instanceof InputError && error.code === 'UNAUTHENTICATED';
    return exception(isUnknown ? 401 : 400, error.message);
  }
}

function requestIn({ method, parameters, body }: HttpCall): HeepRequest {
  if (method === 'GET') {
    return {
      type: oneOf('REQUEST by GET', parameters.get('request') ?? OPERATIONS.getCap, [OPERATIONS.getCap]),
    };
  }
  const root = parseXml(body, SMALL_XML);
  if (root.name !== 'fishxml_request') throw badRequest(`Expected FISHXML_Request, not ${quote(root.tag)}.`);
  return readRequest(root);
}

async function replyTo(request: HeepRequest, call: HttpCall, site: Site): Promise<XmlElement> {
  const { dataset, sessions } = site;
  const { id, title } = dataset.about;
  const type = oneOf('type', request.type, Object.values(OPERATIONS));
  const level = levelOf(request, site) ?? call.level;
  if (type === OPERATIONS.getCap) {
    const sessionId = request.login && level > 0 ? randomUUID() : undefined;
    if (sessionId) sessions.set(sessionId, true);
    return writeService(serviceOf(dataset.about, level, call.baseUrl + PATH, sessionId));
  }

  oneOf('dataset', request.dataset ?? title, [title, id]);
  oneOf('schema', request.schema ?? 'MIDAS', ['MIDAS']);
  const matches = await dataset.searchInSlices(
    request.filter ? queryOf(request.filter) : EVERYTHING,
    level,
    call.signal,
  );
  if (type === OPERATIONS.getData) return writeResultSet(matches, call.signal, request.resultSet);
  const { total, available } = matches;
  return writeSummary({ count: total, available: available < total ? available : undefined });
}

/** A bad login or session is refused: taking it as none would pass off the public records as all there are. */
function levelOf({ login, sessionId }: HeepRequest, { credentials, sessions }: Site): UserLevel | undefined {
  if (!credentials || (!login && !sessionId)) return undefined;
  if (login ? areCredentials(login, credentials) : sessions.has(sessionId ?? '')) return 1;
  const reason = login
    ? 'The user name or password is wrong.'
    : 'The session has expired. Sign in with GetCap.';
  throw new InputError('UNAUTHENTICATED', reason);
}

function oneOf<Value extends string>(element: string, given: string, values: readonly Value[]): Value {
  const value = values.find((known) => fold(known) === fold(given));
  if (value !== undefined) return value;
  throw badRequest(`${quote(given)} is not a valid ${element}. Use ${values.map(quote).join(' or ')}.`);
}

function encode(root: XmlElement, charset: string): Buffer {
  if (charset === 'UTF-8') return Buffer.from(writeXmlDocument(root));
  const text = writeXml(root).replace(
    /[^\t\n -~\xa0-\xff]/gu,
    (letter) => `&#${letter.codePointAt(0) ?? 32};`,
  );
  return Buffer.from(`<?xml version="1.0" encoding="${charset}"?>\n${text}`, 'latin1');
}

function exception(status: number, reason: string): HttpAnswer {
  return { status, contentType: 'text/xml; charset=UTF-8', body: writeXmlDocument(writeException(reason)) };
}
