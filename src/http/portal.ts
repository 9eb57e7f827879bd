import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { escapeUTF8 } from 'entities';
import type { FastifyInstance, FastifyReply } from 'fastify';
import type { Settings } from '../config/schema.ts';
import { BufferedBody } from './buffered-body.ts';
import { sendError } from './errors.ts';

/** What scripts/build-web.js writes, as seen from the source and from dist/. */
const FOLDER = new URL(import.meta.url.endsWith('.ts') ? '../../dist/web/' : '../../web/', import.meta.url);

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain; charset=utf-8',
};

/** Best first, each with the ending of its file. */
const ENCODINGS = [
  ['br', '.br'],
  ['gzip', '.gz'],
] as const;

/** The frame shows a provider's HTML. It may load styles and pictures from anywhere, and may run nothing. */
const FRAME_POLICY =
  "default-src 'none'; style-src http: https: 'unsafe-inline'; img-src http: https: data:; font-src http: https: data:; " +
  "form-action 'none'; frame-ancestors 'self'; sandbox allow-same-origin allow-popups allow-popups-to-escape-sandbox";

/** Serves the portal's page at `/`, its assets, and the empty frame that it puts a provider's own view in. */
export function addPortalRoutes(app: FastifyInstance, { title, baseMap, limits }: Settings): void {
  const blanks: Readonly<Record<string, string>> = {
    title,
    settings: JSON.stringify({
      title,
      baseMap,
      longestPage: limits.pageSize,
      areaVertices: limits.areaVertices,
    }),
  };
  const baseMapOrigin = baseMap && new URL('xyz' in baseMap ? baseMap.xyz : baseMap.wms).origin;
  const policy =
    `default-src 'none'; script-src 'self'; style-src 'self'; img-src ${["'self'", baseMapOrigin ?? []].flat().join(' ')}; ` +
    "connect-src 'self'; frame-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

  const sendPage = async (reply: FastifyReply, name: string, ownPolicy: string): Promise<FastifyReply> => {
    const template = await readBuilt(name);
    if (!template) {
      return sendError(reply, 404, 'NOT_FOUND', 'The portal has not been built. Run `npm run build`.');
    }
    return reply
      .type('text/html; charset=utf-8')
      .headers({
        'content-security-policy': ownPolicy,
        'cache-control': 'no-cache',
        // The address holds what the visitor searched for. A map service may still check the site's name.
        'referrer-policy': 'strict-origin',
      })
      .send(template.toString().replace(/{{(\w+)}}/g, (_, key: string) => escapeUTF8(blanks[key] ?? '')));
  };

  app.get('/', (_, reply) => sendPage(reply, 'index.html', policy));
  app.get('/frame', (_, reply) => sendPage(reply, 'frame.html', FRAME_POLICY));

  app.get<{ Params: { name: string } }>('/assets/:name', async ({ params: { name }, headers }, reply) => {
    const type = /^[\w-]+\.\w+$/.test(name) ? MEDIA_TYPES[extname(name)] : undefined;
    const accepted = (headers['accept-encoding'] ?? '')
      .split(',')
      .filter((each) => !/q=0(\.0*)?\s*$/.test(each));
    const [encoding, ending = ''] =
      ENCODINGS.find(([known]) => accepted.some((each) => each.split(';', 1)[0]?.trim() === known)) ?? [];
    // Only a name with a hash in it is sure to keep its content.
    const isFixed = name.includes('-');
    const body = type && (await (isFixed ? readOnce : readBuilt)(`assets/${name}${ending}`));
    if (!type || !body) return sendError(reply, 404, 'NOT_FOUND', 'The portal has no such file.');
    if (encoding) void reply.header('content-encoding', encoding);
    const lifetime = isFixed ? 'public, max-age=31536000, immutable' : 'no-cache';
    return reply
      .type(type)
      .headers({ 'cache-control': lifetime, vary: 'accept-encoding' })
      .send(new BufferedBody([body], { shared: isFixed }));
  });
}

const kept = new Map<string, Promise<Buffer | undefined>>();

/** Every reply shares one copy of the file. Names that could not be read are not kept, as a client chooses them. */
async function readOnce(path: string): Promise<Buffer | undefined> {
  const reading = kept.get(path) ?? readBuilt(path);
  kept.set(path, reading);
  if (!(await reading.catch(() => undefined))) kept.delete(path);
  return reading;
}

async function readBuilt(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(new URL(path, FOLDER));
  } catch (error) {
    if (error instanceof Error && 'code' in error && error.code === 'ENOENT') return undefined;
    throw error;
  }
}
