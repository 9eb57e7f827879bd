import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';

const SECONDS = [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30];

/** One gateway's Prometheus metrics. */
export class Metrics {
  readonly registry = new Registry();
  #watchingProcess = false;

  readonly providerCalls = new Counter({
    name: 'lychgate_provider_calls_total',
    help: 'Calls to providers, by outcome: ok, error, timeout, or held back by the circuit breaker.',
    labelNames: ['provider', 'operation', 'outcome'],
    registers: [this.registry],
  });

  readonly providerCallSeconds = new Histogram({
    name: 'lychgate_provider_call_seconds',
    help: 'How long calls to providers take, queueing included.',
    labelNames: ['provider', 'operation'],
    buckets: SECONDS,
    registers: [this.registry],
  });

  readonly cacheEvents = new Counter({
    name: 'lychgate_cache_events_total',
    help: 'Cache look-ups: hit, miss, shared with a call in flight, or evicted and fetched again.',
    labelNames: ['cache', 'event'],
    registers: [this.registry],
  });

  readonly mapRequests = new Counter({
    name: 'lychgate_map_requests_total',
    help: 'WMS and tile requests.',
    registers: [this.registry],
  });

  readonly httpSeconds = new Histogram({
    name: 'lychgate_http_request_seconds',
    help: 'How long HTTP requests take, other than for maps.',
    labelNames: ['route', 'status'],
    buckets: SECONDS,
    registers: [this.registry],
  });

  /** Adds a gauge that is read when metrics are asked for. It replaces one of the same name from before a reload. */
  watch(name: string, help: string, labelNames: string[], read: (gauge: Gauge) => void): void {
    this.registry.removeSingleMetric(name);
    const gauge: Gauge = new Gauge({
      name,
      help,
      labelNames,
      registers: [this.registry],
      collect: () => read(gauge),
    });
  }

  /** The process's own metrics cost a little all the time, so they start with the first scrape. */
  text(): Promise<string> {
    if (!this.#watchingProcess) collectDefaultMetrics({ register: this.registry });
    this.#watchingProcess = true;
    return this.registry.metrics();
  }
}
