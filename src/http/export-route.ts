import { finished, Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { FairQueue, type Asker } from '../../core/fair-queue.ts';
import { InputError } from '../../core/input-error.ts';
import { asHeader } from '../../tiles/send-map.ts';
import { whenGone } from '../../tiles/when-gone.ts';
import { clientOf } from '../access/rate-limit.ts';
import { checkOrder } from '../export/choose-records.ts';
import type { Table } from '../export/columns.ts';
import { exportNotice, exportTable } from '../export/export-table.ts';
import { EXPORT_FORMATS, readExportUrl, type Format } from '../export/formats.ts';
import { writeCsv } from '../export/write-csv.ts';
import { writeGeoJson } from '../export/write-geojson.ts';
import type { Backend } from '../graphql/context.ts';
import { Filter } from '../merge/filter.ts';
import { TooManyRequests } from './errors.ts';

/** How many GeoPackages are built at once. */
const BUILDING = { places: 2, placesPerClient: 2 };
/** An ordered export keeps a temporary file for as long as its download lasts. */
const ORDERING = { places: 32, placesPerClient: 4 };
/** How many more of each kind may wait. */
const WAITING = { perClient: 16, inAll: 64 };

interface Route {
  Params: { '*'?: string };
  Querystring: Record<string, unknown>;
}

interface Body {
  readonly stream: Readable;
  readonly bytes?: number;
}

/** `/export/ID/lychgate.csv`, `.geojson` and `.gpkg`. A wildcard, as an address outruns the limit on a parameter. */
export function addExportRoute(app: FastifyInstance, { engine, addresses, merger }: Backend): void {
  const buildQueue = queueOf('GeoPackages are being built', BUILDING);
  const orderQueue = queueOf('ordered exports are being sent', ORDERING);

  async function serve(
    request: FastifyRequest<Route>,
    reply: FastifyReply,
    gone: AbortSignal,
  ): Promise<void> {
    gone.throwIfAborted();
    const asker = { client: clientOf(request.ip), signal: gone };
    const { id, format, options } = readExportUrl(request.params['*'] ?? '', request.query);
    const address = addresses.read(id);
    const filter = address && Filter.fromView(address.view);
    const search = filter && (await engine.open(address.sessionId, address.visitor));
    if (!search)
      throw new InputError('SESSION_EXPIRED', 'There is no such export, or it has expired. Search again.');
    checkOrder(search.session.query, options.order);

    const snapshot = await search.fetchAll(gone);
    gone.throwIfAborted();
    if (request.method === 'HEAD') return describe(reply, format, exportNotice(snapshot, filter)).send();

    if (options.numbered || options.order) finished(reply.raw, await orderQueue.enter(asker));
    const table = await exportTable(merger, snapshot, { ...options, filter, crs: format.crs }, asker);
    const { stream, bytes } = await bodyOf(format, table, buildQueue, asker);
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

function queueOf(whatIsBusy: string, places: typeof BUILDING): FairQueue {
  const refusal = (): Error => new TooManyRequests(`Too many ${whatIsBusy}. Try again in 10 s.`, 10);
  return new FairQueue({ ...places, waiting: { ...WAITING, refusal } });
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
