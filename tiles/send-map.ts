import type { FastifyReply } from 'fastify';
import type { MapRequest } from './map-request.ts';
import type { MapService } from './map-service.ts';
import type { Scene } from './scene.ts';

const BASEMAP_SECONDS = 24 * 3600;

/** Answers with a map, or with 304, and tells caches how far they may trust it. */
export async function sendMap(reply: FastifyReply, service: MapService, request: MapRequest): Promise<void> {
  const { scene, etag, body, missing } = await service.map(request, reply.request.headers['if-none-match']);
  for (const { reason } of missing ?? [])
    reply.log.debug({ err: reason }, 'A provider’s picture was left out of a map');
  const notice = noticeOf(
    scene,
    missing?.map(({ title }) => `${title} is missing from this map.`),
  );
  if (notice)
    reply
      .header('lychgate-notice', asHeader(notice))
      .header('access-control-expose-headers', 'lychgate-notice');
  reply
    .header('etag', etag)
    .header('cache-control', missing?.length ? 'no-store' : cacheControl(scene, missing !== undefined));
  void (body ? reply.type(request.output.format).send(body) : reply.code(304).send());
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
