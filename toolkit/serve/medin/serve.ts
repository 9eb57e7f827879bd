import { InputError, quote } from '../../../core/input-error.ts';
import type { UserLevel } from '../../../core/user-level.ts';
import { namespaceOf, textAt, type XmlElement } from '../../../core/xml/element.ts';
import { XmlError } from '../../../core/xml/parse-xml.ts';
import { dialectOfNamespace } from '../../../providers/protocols/medin/dialect.ts';
import { unwrapped } from '../../../providers/protocols/medin/messages/read-replies.ts';
import { readPresent, readSearch } from '../../../providers/protocols/medin/messages/requests.ts';
import {
  writeList,
  writeListNames,
  writeOutcome,
  type Outcome,
} from '../../../providers/protocols/medin/messages/write-replies.ts';
import { readEnvelope, soapFault, soapReply, versionOf } from '../../../providers/transport/soap/envelope.ts';
import { badRequest } from '../bad-request.ts';
import type { Serve } from '../publication.ts';
import { serveHttp, type HttpAnswer, type HttpCall } from '../serve-http.ts';
import { doPresent, doSearch, type Call } from './operations.ts';
import { Popularity } from './popularity.ts';
import { chosen, servedLists } from './served-lists.ts';
import { writeWsdl } from './write-wsdl.ts';

const PATH = '/discovery';

type Served = Pick<Call, 'dataset' | 'popularity'>;

/** A MEDIN Discovery service. It answers each call in the dialect that the call is in. */
export const serve: Serve = async (dataset, options) => {
  const popularity = new Popularity(options.popularityFile);
  const server = await serveHttp(
    {
      routes: { [PATH]: (call) => answer(call, { dataset, popularity }) },
      refuse: (status, reason, headers) =>
        soapFault(versionOf(headers['content-type']), status < 500 ? 'Client' : 'Server', reason),
    },
    options,
  );
  const url = server.baseUrl + PATH;
  return {
    url,
    settings: { protocol: 'medin', url },
    close: () => server.close().finally(() => popularity.close()),
  };
};

async function answer(
  { method, body, headers, level, baseUrl, signal }: HttpCall,
  served: Served,
): Promise<HttpAnswer> {
  if (method === 'GET') {
    return {
      contentType: 'text/xml; charset=utf-8',
      body: writeWsdl(baseUrl + PATH, served.dataset.about.title),
    };
  }
  try {
    const { version, message } = readEnvelope(body);
    return soapReply(version, await replyTo(message, served, level, signal));
  } catch (error) {
    if (!(error instanceof XmlError || error instanceof InputError)) throw error;
    return soapFault(versionOf(headers['content-type']), 'Client', error.message);
  }
}

async function replyTo(
  message: XmlElement,
  served: Served,
  level: UserLevel,
  signal: AbortSignal,
): Promise<XmlElement> {
  const dialect = dialectOfNamespace(namespaceOf(message));
  const lists = servedLists(served.dataset, dialect, level);
  const call = { ...served, level, dialect, lists, signal };
  const request = unwrapped(message);
  switch (message.name) {
    case 'getlistnames':
      return writeListNames(dialect, [...lists.keys()]);
    case 'getlist': {
      const name = chosen('listName', textAt(request, 'listName') ?? '', [...lists.keys()]);
      return writeList(dialect, name, lists.get(name) ?? []);
    }
    case 'dosearch':
      return writeOutcome(dialect, 'DoSearch', await outcomeOf(doSearch, readSearch(request), call));
    case 'dopresent':
      return writeOutcome(dialect, 'DoPresent', await outcomeOf(doPresent, readPresent(request), call));
    default:
      throw badRequest(
        `There is no operation ${quote(message.tag)}. Use GetListNames, GetList, DoSearch or DoPresent.`,
      );
  }
}

/** These two operations report a bad request in their Status, and not as a fault. */
async function outcomeOf<Request extends { readonly ticket?: string }>(
  operation: (request: Request, call: Call) => Promise<Outcome>,
  request: Request,
  call: Call,
): Promise<Outcome> {
  try {
    return { ...(await operation(request, call)), ticket: request.ticket };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { succeeded: false, message: error.message, ticket: request.ticket };
  }
}
