import type { Logger } from 'pino';
import type { Metrics } from '../../metrics.ts';
import type { Store } from '../../store/store.ts';

/** What one gateway's parts all share. */
export interface Services {
  readonly store: Store;
  readonly log: Logger;
  readonly metrics: Metrics;
  /** Aborts when the gateway closes. */
  readonly closing: AbortSignal;
}
