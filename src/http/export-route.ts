import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { FairQueue, type Asker } from '../../core/fair-queue.ts';
import { InputError } from '../../core/input-error.ts';
import { nextSlice } from '../../core/time-slices.ts';
import { asHeader } from '../../tiles/send-map.ts';
import { whenGone } from '../../tiles/when-gone.ts';
import { clientOf } from '../access/rate-limit.ts';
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
const WAITING = { perClient: 16, inAll: 64 };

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
  const refusal = (): Error =>
    new TooManyRequests('Too many GeoPackages are being built. Try again in 10 s.', 10);
  const buildQueue = new FairQueue({
    places: BUILDING,
    placesPerClient: BUILDING,
    waiting: { ...WAITING, refusal },
  });

  async function serve(
    request: FastifyRequest<Route>,
    reply: FastifyReply,
    gone: AbortSignal,
  ): Promise<void> {
    gone.throwIfAborted();
    const asker = { client: clientOf(request.ip), signal: gone };
    const { id, format, collapse } = readAddress(request.params['*'] ?? '', request.query.collapse);
    const address = addresses.read(id);
    const filter = address && Filter.fromView(address.view);
    const search = filter && (await engine.open(address.sessionId, address.visitor));
    if (!search)
      throw new InputError('SESSION_EXPIRED', 'There is no such export, or it has expired. Search again.');

    const snapshot = await search.fetchAll(gone);
    gone.throwIfAborted();
    if (request.method === 'HEAD') return describe(reply, format, exportNotice(snapshot, filter)).send();

    if (collapse || filter.looksAtRecords) await merger.list(snapshot, undefined, gone);
    const table = await exportTable(merger, snapshot, { filter, collapse });
    const { stream, bytes } = await bodyOf(
      format,
      { ...table, pages: inTurns(table.pages, asker) },
      buildQueue,
      asker,
    );
    if (gone.aborted) stream.destroy();
    gone.throwIfAborted();
    // If the stream fails, Fastify destroys the connection, so a short file never looks whole.
    return describe(reply, format, table.notice, bytes).send(stream);
  }

  const handler = (request: FastifyRequest<Route>, reply: FastifyReply): Promise<void> => {
    const gone = whenGone(reply);
    return serve(request, reply, gone).catch((error: unknown) => {
      if (!gone.aborted) throw error;
      void reply.hijack();
    });
  };
  // Fastify's own HEAD would write the whole export, only to throw it away.
  for (const url of ['/export', '/export/*']) app.route<Route>({ method: ['HEAD', 'GET'], url, handler });
}

async function bodyOf(format: Format, table: Table, buildQueue: FairQueue, asker: Asker): Promise<Body> {
  if (format === EXPORT_FORMATS.CSV) return streamed(writeCsv(table));
  if (format === EXPORT_FORMATS.GEOJSON) return streamed(writeGeoJson(table));
  const { writeGeoPackage } = await import('../export/write-geopackage.ts');
  return buildQueue.run(asker, () => writeGeoPackage(table, asker.signal));
}

/** Reads each page in a slice of its own, so that many exports hold up the event loop no more than one. */
async function* inTurns<Page>(pages: AsyncIterable<Page>, { client, signal }: Asker): AsyncGenerator<Page> {
  await nextSlice(client);
  for await (const page of pages) {
    yield page;
    await nextSlice(client);
    signal.throwIfAborted();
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
