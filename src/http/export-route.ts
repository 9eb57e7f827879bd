import { Readable } from 'node:stream';
import { bulkhead, BulkheadRejectedError, type BulkheadPolicy } from 'cockatiel';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { InputError } from '../../core/input-error.ts';
import { asHeader } from '../../tiles/send-map.ts';
import type { Table } from '../export/columns.ts';
import { exportNotice, exportTable } from '../export/export-table.ts';
import { EXPORT_FORMATS, type ExportFormat } from '../export/formats.ts';
import { writeCsv } from '../export/write-csv.ts';
import { writeGeoJson } from '../export/write-geojson.ts';
import type { Backend } from '../graphql/context.ts';
import { Filter } from '../merge/filter.ts';
import { TooManyRequests } from './errors.ts';

/** How many GeoPackages are built at once, and how many more may wait. */
const BUILDING = 2;
const WAITING = 16;

/** A client that takes nothing for this long is cut off, so that it holds no page or file for ever. */
const STALL_MS = 5 * 60_000;

interface Route {
  Params: { '*'?: string };
  Querystring: { collapse?: unknown };
}

interface Body {
  readonly stream: Readable;
  readonly bytes?: number;
}

type Format = (typeof EXPORT_FORMATS)[ExportFormat];

/** `/export/ID/lychgate.csv`, `.geojson` and `.gpkg`. A wildcard, as an address outruns the limit on a parameter. */
export function addExportRoute(app: FastifyInstance, { engine, addresses, merger }: Backend): void {
  const buildQueue = bulkhead(BUILDING, WAITING);

  async function serve(
    request: FastifyRequest<Route>,
    reply: FastifyReply,
    gone: AbortSignal,
  ): Promise<void> {
    const { id, format, collapse } = readAddress(request.params['*'] ?? '', request.query.collapse);
    const address = addresses.read(id);
    const filter = address && Filter.fromView(address.view);
    const search = filter && (await engine.open(address.sessionId, address.visitor));
    if (!search)
      throw new InputError('SESSION_EXPIRED', 'There is no such export, or it has expired. Search again.');

    const snapshot = await search.fetchAll(gone);
    gone.throwIfAborted();
    if (request.method === 'HEAD') return describe(reply, format, exportNotice(snapshot, filter)).send();

    const table = await exportTable(merger, snapshot, { filter, collapse });
    const { stream, bytes } = await bodyOf(format, table, buildQueue, gone);
    if (gone.aborted) stream.destroy();
    gone.throwIfAborted();
    reply.raw.setTimeout(STALL_MS, () => reply.raw.destroy());
    // If the stream fails, Fastify destroys the connection, so a short file never looks whole.
    return describe(reply, format, table.notice, bytes).send(stream);
  }

  const handler = (request: FastifyRequest<Route>, reply: FastifyReply): Promise<void> => {
    const gone = whenClosed(reply);
    return serve(request, reply, gone).catch((error: unknown) => {
      if (!gone.aborted) throw error;
      void reply.hijack();
    });
  };
  // Fastify's own HEAD would write the whole export, only to throw it away.
  for (const url of ['/export', '/export/*']) app.route<Route>({ method: ['HEAD', 'GET'], url, handler });
}

async function bodyOf(
  format: Format,
  table: Table,
  buildQueue: BulkheadPolicy,
  signal: AbortSignal,
): Promise<Body> {
  if (format === EXPORT_FORMATS.CSV) return streamed(writeCsv(table));
  if (format === EXPORT_FORMATS.GEOJSON) return streamed(writeGeoJson(table));
  const { writeGeoPackage } = await import('../export/write-geopackage.ts');
  try {
    // The signal is not given to cockatiel, whose queue stops for good at a job that has been aborted.
    return await buildQueue.execute(() => writeGeoPackage(table, signal));
  } catch (error) {
    if (!(error instanceof BulkheadRejectedError)) throw error;
    throw new TooManyRequests('Too many GeoPackages are being built. Try again in 10 s.', 10);
  }
}

function readAddress(
  path: string,
  collapse: unknown = 'false',
): { id: string; format: Format; collapse: boolean } {
  const [, id, name] = /^([^/]+)\/([^/]+)$/.exec(path) ?? [];
  const format = Object.values(EXPORT_FORMATS).find(({ fileName }) => fileName === name);
  if (id && format && (collapse === 'true' || collapse === 'false')) {
    return { id, format, collapse: collapse === 'true' };
  }
  throw new InputError(
    'BAD_ARGUMENT',
    'This is not the address of an export. Take one from a search’s `exportUrl`.',
  );
}

/** Waits for the first piece, so that a search whose records cannot be read gets an error and not a broken file. */
async function streamed(pieces: AsyncGenerator<string>): Promise<Body> {
  const first = await pieces.next();
  const stream = Readable.from(pieces, { objectMode: false });
  if (!first.done) stream.unshift(first.value);
  return { stream };
}

function describe(
  reply: FastifyReply,
  format: Format,
  notice: string | undefined,
  bytes?: number,
): FastifyReply {
  return reply.headers({
    'content-type': format.mediaType,
    'content-disposition': `attachment; filename="${format.fileName}"`,
    'cache-control': 'private, no-store',
    ...(bytes && { 'content-length': bytes }),
    ...(notice && { 'lychgate-notice': asHeader(notice) }),
  });
}

function whenClosed(reply: FastifyReply): AbortSignal {
  const closed = new AbortController();
  if (reply.raw.closed) closed.abort();
  reply.raw.once('close', () => closed.abort());
  return closed.signal;
}
