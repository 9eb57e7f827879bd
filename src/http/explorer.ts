import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { EXAMPLE_QUERIES } from '../graphql/example-queries.ts';
import { digest } from '../../core/digest.ts';
import { BufferedBody } from './buffered-body.ts';

/** All inline, so that it works offline. It may call this gateway and nothing else. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; " +
  "img-src data: 'self'; font-src data:; connect-src 'self'; frame-ancestors 'none'";

interface Page {
  readonly plain: Buffer;
  readonly zipped: Buffer;
  readonly etag: string;
}

let page: Promise<Page> | undefined;

/** GraphiQL. It is 9 MB, so it is loaded when first asked for and every reply shares the one copy. */
export async function sendExplorer(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  page ??= render();
  const { plain, zipped, etag } = await page;
  void reply.type('text/html; charset=utf-8').headers({
    etag,
    'cache-control': 'no-cache',
    'content-security-policy': POLICY,
    vary: 'accept, accept-encoding',
  });
  if (request.headers['if-none-match'] === etag) return reply.code(304).send();
  const takesGzip = request.headers['accept-encoding']?.includes('gzip');
  if (takesGzip) void reply.header('content-encoding', 'gzip');
  return reply.send(new BufferedBody([takesGzip ? zipped : plain], { shared: true }));
}

async function render(): Promise<Page> {
  const { renderGraphiQL } = await import('@graphql-yoga/render-graphiql');
  const options = {
    title: 'Lychgate API',
    // HTML, in place of the package's own logo.
    logo: '',
    defaultQuery: EXAMPLE_QUERIES,
    subscriptionsProtocol: 'GRAPHQL_SSE',
  } as const;
  // The page takes `query` from its address, but has to be handed `variables`.
  const html = renderGraphiQL(options).replace(
    JSON.stringify(options),
    (json) => `{ ...${json}, variables: new URLSearchParams(location.search).get('variables') ?? undefined }`,
  );
  const plain = Buffer.from(html);
  const zipped = await promisify(gzip)(plain);
  return { plain, zipped, etag: `W/"${digest(zipped)}"` };
}
