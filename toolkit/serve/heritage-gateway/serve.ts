import { readFileSync } from 'node:fs';
import type { FastifyInstance } from 'fastify';
import { quote } from '../../../core/input-error.ts';
import { namespaceOf } from '../../../core/xml/element.ts';
import { XmlError } from '../../../core/xml/parse-xml.ts';
import { xml } from '../../../core/xml/write-xml.ts';
import {
  hasListedBuildings,
  TOOLKIT_HABITS,
  TOOLKIT_NAMESPACE,
} from '../../../providers/protocols/heritage-gateway/dialect.ts';
import { feedbackTemplate } from '../../../providers/protocols/heritage-gateway/feedback-link.ts';
import { OPERATION_NAMES } from '../../../providers/protocols/heritage-gateway/messages/operations.ts';
import { writeResource } from '../../../providers/protocols/heritage-gateway/messages/write-resource.ts';
import {
  readEnvelope,
  soapDocumentReply,
  soapFault,
  versionOf,
} from '../../../providers/transport/soap/envelope.ts';
import type { Dataset } from '../../dataset.ts';
import { declarationFor } from '../declaration-for.ts';
import type { Presentation, Publication, Serve, ServeOptions } from '../publication.ts';
import { serveHttp, type HttpAnswer, type HttpCall } from '../serve-http.ts';
import { Sessions } from './sessions.ts';
import { WebMethods } from './web-methods.ts';
import { writeWsdl } from './write-wsdl.ts';

/** Adds a WMS at `/wms?sessionID=` with the layers `selection`, `all` and `single`. Drawing is not the toolkit's job. */
export type MountMap = (app: FastifyInstance, sessions: Sessions) => Promise<void>;

const MAP_LAYERS = { selection: 'selection', all: 'all', single: 'single' } as const;

const SERVICE_PATH = '/GatewayService.asmx';
const RESOURCE_PATH = '/resource.xml';
const CSS_PATH = '/results.css';
const MAP_PATH = '/wms?sessionID=%sessionID%';
const XML = 'text/xml; charset=utf-8';

export const serve: Serve = (dataset, options) => serveHeritageGateway(dataset, options);

/** Publishes a table as the toolkit's web service, with its resource file and, given `mountMap`, its map. */
export async function serveHeritageGateway(
  dataset: Dataset,
  options: ServeOptions,
  mountMap?: MountMap,
): Promise<Publication> {
  const sessions = new Sessions();
  const { presentation = {} } = options;
  const methods = new WebMethods(dataset, sessions, presentation);
  const css = presentation.css ?? readFileSync(new URL('./results.css', import.meta.url));
  const server = await serveHttp(
    {
      routes: {
        [SERVICE_PATH]: (call) =>
          call.method === 'POST'
            ? answerSoap(call, methods)
            : {
                contentType: XML,
                body: writeWsdl(call.baseUrl + SERVICE_PATH, declarationFor(dataset.about, call.level)),
              },
        [RESOURCE_PATH]: ({ baseUrl }) => ({
          contentType: XML,
          body: resourceFile(dataset, presentation, baseUrl, Boolean(mountMap)),
        }),
        [CSS_PATH]: () => ({ contentType: 'text/css; charset=utf-8', body: css }),
      },
      refuse: (status, reason, headers) =>
        soapFault(versionOf(headers['content-type']), status < 500 ? 'Client' : 'Server', reason),
      extend: (app) => mountMap?.(app, sessions),
    },
    options,
  );
  const url = server.baseUrl + SERVICE_PATH;
  const feedback = feedbackTemplate(dataset.about.contact ?? '');
  return {
    url,
    settings: {
      protocol: 'heritage-gateway',
      url,
      ...TOOLKIT_HABITS,
      listedBuildings: hasListedBuildings(dataset.about.carries),
      pageSize: 1000,
      ...(feedback && { feedback }),
    },
    links: {
      'Resource file': server.baseUrl + RESOURCE_PATH,
      ...(mountMap && { 'Map of a search': server.baseUrl + MAP_PATH }),
    },
    close: () => server.close(),
  };
}

async function answerSoap(
  { body, headers, level, signal }: HttpCall,
  methods: WebMethods,
): Promise<HttpAnswer> {
  let envelope;
  try {
    envelope = readEnvelope(body);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return soapFault(versionOf(headers['content-type']), 'Client', error.message);
  }
  const { version, message } = envelope;
  const name = OPERATION_NAMES.find((known) => known.toLowerCase() === message.name);
  if (!name) {
    return soapFault(
      version,
      'Client',
      `There is no method ${quote(message.tag)}. Use ${OPERATION_NAMES.join(', ')}.`,
    );
  }
  // A client generated from another provider's WSDL expects its own namespace back.
  const xmlns = namespaceOf(message) ?? TOOLKIT_NAMESPACE;
  return soapDocumentReply(version, await methods.answer(name, message, level, signal), (text) =>
    xml(`${name}Response`, { xmlns }, xml(`${name}Result`, {}, text)),
  );
}

function resourceFile(
  { about }: Dataset,
  presentation: Presentation,
  baseUrl: string,
  hasMap: boolean,
): string {
  const { title, description, coverage, carries, contact = '' } = about;
  const { group, logo, publisherLogo, publisher, applicationUrl, pageSizes } = presentation;
  return writeResource({
    profile: {
      title,
      description,
      coverage,
      stylesheetUrl: baseUrl + CSS_PATH,
      group,
      url: applicationUrl,
      logo: logo ? { url: logo, alt: title } : undefined,
      publisherLogo: publisherLogo ? { url: publisherLogo, alt: publisher } : undefined,
      pageSizes: { TOP_LEVEL: pageSizes?.TOP_LEVEL ?? 5, APPLICATION: pageSizes?.APPLICATION ?? 20 },
    },
    serviceUrl: baseUrl + SERVICE_PATH,
    feedback: feedbackTemplate(contact),
    listedBuildings: hasListedBuildings(carries),
    uidSearch: true,
    wms: hasMap ? { title, path: baseUrl + MAP_PATH, layers: MAP_LAYERS, version: '1.3.0' } : undefined,
  });
}
