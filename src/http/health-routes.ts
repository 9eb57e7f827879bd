import type { FastifyInstance } from 'fastify';
import { inSlice } from '../../core/time-slices.ts';
import type { ProviderCopies } from '../harvest/provider-copies.ts';
import type { Metrics } from '../metrics.ts';
import type { Source } from '../search/call/source.ts';
import type { Store } from '../store/store.ts';
import { copyHealth, watchCopies } from './copy-health.ts';

export interface OperationOptions {
  readonly store: Store;
  readonly sources: readonly Source[];
  readonly harvested: readonly ProviderCopies[];
  readonly metrics: Metrics;
  readonly isDraining: () => boolean;
}

/** Health, readiness and metrics. A gateway without Redis is degraded but still searches, so it stays ready. */
export function addOperationRoutes(
  app: FastifyInstance,
  { store, sources, harvested, metrics, isDraining }: OperationOptions,
): void {
  metrics.watch('lychgate_store_up', 'Whether the store answers; 0 while Redis is down.', [], (gauge) =>
    gauge.set(Number(store.healthy)),
  );
  metrics.watch(
    'lychgate_provider_circuit_open',
    'Whether a failing provider is being rested.',
    ['provider'],
    (gauge) => {
      for (const { id, guard } of sources) gauge.set({ provider: id }, Number(guard.resting));
    },
  );
  watchCopies(metrics, harvested);

  app.get('/healthz', (_, reply) =>
    reply.header('cache-control', 'no-store').send({
      status: store.healthy && harvested.every(({ failure }) => !failure) ? 'ok' : 'degraded',
      store: store.shared ? 'redis' : 'memory',
      failingProviders: sources.filter(({ guard }) => guard.resting).map(({ id }) => id),
      copies: harvested.length > 0 ? harvested.map(copyHealth) : undefined,
    }),
  );

  app.get('/readyz', (_, reply) =>
    reply
      .code(isDraining() ? 503 : 200)
      .header('cache-control', 'no-store')
      .send({ status: isDraining() ? 'draining' : 'ready' }),
  );

  app.get('/metrics', async (_, reply) =>
    reply.type(metrics.registry.contentType).send(await inSlice(metrics, () => metrics.text())),
  );
}
