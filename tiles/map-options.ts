import type { FastifyRequest } from 'fastify';
import type { MapSource } from './scene.ts';

export interface MapOptions {
  readonly source: MapSource;
  /** The public address under which `/wms` and `/tiles` lie, such as `https://heritage.example.org`. */
  readonly publicUrl: (request: FastifyRequest) => string;
  /** The service's name in its capabilities. */
  readonly title?: string;
  readonly limits?: Partial<MapLimits>;
  /** Names the visitor who sent a request, so that visitors can take turns. By default, their IP address. */
  readonly clientOf?: (request: FastifyRequest) => string;
  /** How many seconds a client over its rate must wait; 0 or undefined lets the request in. */
  readonly admit?: (request: FastifyRequest) => number | undefined;
  /**
   * Further names for `results` and `record`. A Heritage Gateway provider's own map would give
   * `{ selection: 'results', all: 'results', single: 'record' }`.
   */
  readonly aliases?: Readonly<Record<string, 'results' | 'record'>>;
}

export interface MapLimits {
  /** The greatest width or height of an image, in pixels. */
  readonly maxSize: number;
  /** The most layers that one request may name. */
  readonly maxLayers: number;
  readonly tileCacheBytes: number;
  readonly indexCacheBytes: number;
  /** How long to wait for a provider's own picture before drawing the map without it. */
  readonly cascadeTimeoutMs: number;
}

export const DEFAULT_MAP_LIMITS: MapLimits = {
  maxSize: 4096,
  maxLayers: 32,
  tileCacheBytes: 32 * 2 ** 20,
  indexCacheBytes: 128 * 2 ** 20,
  cascadeTimeoutMs: 2000,
};
