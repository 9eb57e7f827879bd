import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { EXAMPLE_QUERIES } from '../graphql/example-queries.ts';
import { digest } from '../../core/digest.ts';

/** All inline, so that it works offline. It may call this gateway and nothing else. */
const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; " +
  "img-src data: 'self'; font-src data:; connect-src 'self'; frame-ancestors 'none'";

let page: Promise<{ zipped: Buffer; etag: string }> | undefined;

/** GraphiQL. It is 9 MB, so it is loaded when first asked for and kept compressed. */
export async function sendExplorer(request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const { zipped, etag } = await (page ??= render());
  void reply.type('text/html; charset=utf-8').headers({
    etag,
    'cache-control': 'no-cache',
    'content-security-policy': POLICY,
    vary: 'accept, accept-encoding',
  });
  if (request.headers['if-none-match'] === etag) return reply.code(304).send();
  if (request.headers['accept-encoding']?.includes('gzip'))
    return reply.header('content-encoding', 'gzip').send(zipped);
  return reply.send(await promisify(gunzip)(zipped));
}

async function render(): Promise<{ zipped: Buffer; etag: string }> {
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
  const zipped = await promisify(gzip)(html);
  return { zipped, etag: `W/"${digest(zipped)}"` };
}
