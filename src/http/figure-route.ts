// Serves the print-quality figure of a search, which src/figure draws.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { FairQueue } from '../../core/fair-queue.ts';
import { InputError } from '../../core/input-error.ts';
import { asHeader } from '../../tiles/send-map.ts';
import { whenGone } from '../../tiles/when-gone.ts';
import { clientOf } from '../access/rate-limit.ts';
import { checkOrder } from '../export/choose-records.ts';
import { exportNotice } from '../export/export-table.ts';
import { FIGURE_THREADS, FigurePrinter } from '../figure/figure-printer.ts';
import { FIGURE_FILE, readFigureUrl } from '../figure/figure-url.ts';
import { gatherFigure } from '../figure/gather-figure.ts';
import type { Backend } from '../graphql/context.ts';
import { Filter } from '../merge/filter.ts';
import { TooManyRequests } from './errors.ts';

interface Route {
  Params: { '*': string };
  Querystring: Record<string, unknown>;
}

/** `/figure/ID/lychgate.png`. A wildcard, as an address outruns the limit on a parameter. */
export function addFigureRoute(app: FastifyInstance, { engine, addresses, merger }: Backend): void {
  const printer = new FigurePrinter();
  app.addHook('onClose', () => printer.close());
  const refusal = (): Error =>
    new TooManyRequests('Too many figures are being drawn. Try again in 10 s.', 10);
  const waiting = { perClient: 8, inAll: 32, refusal };
  const queue = new FairQueue({ places: FIGURE_THREADS, placesPerClient: 1, waiting });

  async function serve(
    request: FastifyRequest<Route>,
    reply: FastifyReply,
    gone: AbortSignal,
  ): Promise<void> {
    const asker = { client: clientOf(request.ip), signal: gone };
    const { id, options } = readFigureUrl(request.params['*'], request.query);
    const address = addresses.read(id);
    const filter = address && Filter.fromView(address.view);
    const search = filter && (await engine.open(address.sessionId, address.visitor));
    if (!search)
      throw new InputError('SESSION_EXPIRED', 'There is no such figure, or it has expired. Search again.');
    checkOrder(search.session.query, options.order);

    const snapshot = await search.fetchAll(gone);
    const { png, shortfalls } = await queue.run(asker, async () =>
      printer.print(await gatherFigure(merger, snapshot, { ...options, filter }, asker), gone),
    );
    const notice = exportNotice(snapshot, filter);
    const headers = {
      'content-type': 'image/png',
      'content-disposition': `attachment; filename="${FIGURE_FILE}"`,
      'cache-control': 'private, no-store',
      ...(notice && { 'lychgate-notice': asHeader(notice) }),
      ...(shortfalls.length > 0 && {
        'lychgate-figure-note': asHeader(shortfalls.join(' ').replaceAll('–', '-')),
      }),
    };
    return reply.headers(headers).send(png);
  }

  app.get<Route>('/figure/*', (request, reply) => {
    const gone = whenGone(reply);
    return serve(request, reply, gone).catch((error: unknown) => {
      if (!gone.aborted) throw error;
      void reply.hijack();
    });
  });
}
