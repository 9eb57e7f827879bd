import type { FastifyReply } from 'fastify';
import { xml } from '../../core/xml/write-xml.ts';
import type { Drawing } from '../draw/drawing.ts';
import { imageView } from '../geometry/view.ts';
import type { MapService } from '../map-service.ts';
import type { Parameters } from '../parameters.ts';
import { ServiceException } from '../service-exception.ts';
import { readEncoding, readScale, readSize } from './read-output.ts';
import { schemaAttributes, sendXml } from './send-xml.ts';
import { versionOf, type Version } from './version.ts';

const BAD_REQUEST = 400;
const TOO_MANY_REQUESTS = 429;
const INTERNAL_ERROR = 500;

/** Reports any error as a service exception, in the form that the request's EXCEPTIONS asks for if it can. */
export async function sendException(
  reply: FastifyReply,
  service: MapService,
  parameters: Parameters,
  error: unknown,
): Promise<void> {
  // Work that was stopped because its client had gone is no fault, and there is no one to tell.
  if (reply.raw.destroyed) return;
  const exception =
    error instanceof ServiceException
      ? error
      : new ServiceException('InternalError', 'The map could not be drawn.', { cause: error });
  if (exception.cause) {
    const level = exception.status === INTERNAL_ERROR ? 'error' : 'warn';
    reply.log[level]({ err: exception.cause }, exception.message);
  }
  reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff');
  if (exception.retryAfter) reply.header('retry-after', exception.retryAfter);

  try {
    const drawing = drawingOf(exception, service, parameters);
    if (drawing) {
      const image = await service.render(drawing, service.askerOf(reply));
      return void reply.type(drawing.format).send(image);
    }
  } catch {
    // The image's own size or format is at fault, so only XML can say so.
  }

  sendReport(reply, versionOf(parameters), exception);
}

function sendReport(reply: FastifyReply, version: Version, exception: ServiceException): void {
  const code = version === '1.1.1' && exception.code === 'InvalidCRS' ? 'InvalidSRS' : exception.code;
  const schema =
    version === '1.3.0' && schemaAttributes('http://www.opengis.net/ogc', 'exceptions_1_3_0.xsd');
  const report = xml(
    'ServiceExceptionReport',
    { version, ...schema },
    xml('ServiceException', { code }, exception.message),
  );
  sendXml(reply.code(exception.status), version, 'exception', report);
}

/** The picture that reports an exception. Undefined if XML was asked for, or has to be sent. */
function drawingOf(
  { status, message }: ServiceException,
  service: MapService,
  parameters: Parameters,
): Drawing | undefined {
  if (parameters.get('REQUEST')?.toLowerCase() !== 'getmap') return undefined;
  // A client that is over its limit must not be able to make the server draw.
  if (status === TOO_MANY_REQUESTS) return undefined;
  const form = parameters.get('EXCEPTIONS')?.toLowerCase().replace('application/vnd.ogc.se_', '');
  // A blank tile for a lost session or a broken store would read as "nothing was found here".
  if (form !== 'inimage' && !(form === 'blank' && status === BAD_REQUEST)) return undefined;
  return {
    ...readEncoding(parameters),
    view: imageView(readSize(parameters, service.limits), readScale(parameters)),
    parts: form === 'inimage' ? [{ kind: 'message', text: message }] : [],
  };
}
