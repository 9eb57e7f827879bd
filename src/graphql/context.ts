import type { FastifyBaseLogger } from 'fastify';
import type { Vocabulary } from '../../core/vocabulary/vocabulary.ts';
import type { Visitor } from '../../providers/provider.ts';
import type { SignedAddresses } from '../access/signed-addresses.ts';
import type { Limits } from '../config/schema.ts';
import type { Merger } from '../merge/merger.ts';
import type { Engine } from '../search/engine.ts';
import type { Lookups } from '../search/lookups.ts';
import type { DetailLoader } from './detail-loader.ts';
import type { OperationPace } from './operation-pace.ts';

/** The gateway's parts that outlive a request. */
export interface Backend {
  readonly engine: Engine;
  readonly lookups: Lookups;
  readonly merger: Merger;
  readonly vocabulary: Vocabulary;
  readonly addresses: SignedAddresses;
  readonly limits: Limits;
}

/** One request. */
export interface Context extends Backend {
  readonly visitor: Visitor;
  /** The client's IP address. */
  readonly clientAddress: string;
  readonly baseUrl: string;
  readonly details: DetailLoader;
  readonly log: FastifyBaseLogger;
  /** Aborts if the client goes before it has its whole reply. */
  readonly signal: AbortSignal;
  readonly pace: OperationPace;
}
