// Writes the HTTP reply for a map, whether it was asked for through WMS or as an XYZ tile.
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import type { FastifyReply } from 'fastify';
import { VECTOR_FORMAT } from './draw/drawing.ts';
import type { MapRequest } from './map-request.ts';
import type { MapService } from './map-service.ts';
import type { Scene } from './scene.ts';

const BASEMAP_SECONDS = 24 * 3600;

/** Answers with a map, or with 304, and tells caches how far they may trust it. */
export async function sendMap(reply: FastifyReply, service: MapService, request: MapRequest): Promise<void> {
  const { scene, etag, body, missing } = await service.map(request, reply);
  const gaps = missing?.map(({ title, reason }) => {
    reply.log.debug({ err: reason }, 'A provider’s picture was left out of a map');
    return `${title} is missing from this map.`;
  });
  const notice = noticeOf(scene, gaps);
  if (notice) {
    reply.headers({
      'lychgate-notice': asHeader(notice),
      'access-control-expose-headers': 'lychgate-notice',
    });
  }
  reply.header('cache-control', missing?.length ? 'no-store' : cacheControl(scene, missing !== undefined));
  const { format } = request.output;
  // A vector tile goes out in either of two encodings, so its tag is a weak one.
  if (format === VECTOR_FORMAT) reply.header('etag', `W/${etag}`).header('vary', 'accept-encoding');
  else reply.header('etag', etag);

  if (!body) return void reply.code(304).send();
  const bytes = format === VECTOR_FORMAT ? await encodedFor(reply, body) : body;
  void reply.type(format).send(bytes);
}

/** Vector tiles are held gzipped, as nearly every client takes them so. */
async function encodedFor(reply: FastifyReply, gzipped: Buffer): Promise<Buffer> {
  const takesGzip = /gzip(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(reply.request.headers['accept-encoding'] ?? '');
  if (!takesGzip) return promisify(gunzip)(gzipped);
  reply.header('content-encoding', 'gzip');
  return gzipped;
}

/** Why a scene is not the whole answer; empty when it is. */
export function noticeOf(scene: Scene | undefined, more: readonly string[] = []): string {
  return [scene?.arriving && 'Points are still arriving.', scene?.notice, ...more].filter(Boolean).join(' ');
}

export function cacheControl(scene: Scene | undefined, mayChange = false): string {
  if (scene?.arriving) return 'no-store';
  const audience = scene?.private ? 'private' : 'public';
  // A provider that failed may yet be asked again.
  if (mayChange || scene?.notice) return `${audience}, no-cache`;
  const seconds = scene ? Math.floor((scene.expires - Date.now()) / 1000) : BASEMAP_SECONDS;
  return `${audience}, max-age=${Math.max(0, Math.min(BASEMAP_SECONDS, seconds))}`;
}

/** Percent-encodes all but printable ASCII, so that `decodeURIComponent` gives the text back. */
export function asHeader(text: string): string {
  return text
    .slice(0, 500)
    .replace(/[^ -$&-~]+/g, (run) => Buffer.from(run).toString('hex').replace(/../g, '%$&'));
}
