// The centre of the map server. For each request it gets the scene, works out which layers are meant
// (choose-layers.ts), indexes their points (index/) and draws them (draw/). Indexes and finished tiles are
// cached by their content, so equal searches share them.
import type { FastifyReply } from 'fastify';
import { LRUCache } from 'lru-cache';
import { digest } from '../core/digest.ts';
import type { Asker } from '../core/fair-queue.ts';
import { SharedWork } from '../core/shared-work.ts';
import { VERSION } from '../core/version.ts';
import { Cascade } from './cascade.ts';
import { chooseLayer, narrowToRecord, withoutRepeats, type Choice } from './choose-layers.ts';
import { VECTOR_FORMAT, type Drawing, type Output, type Part } from './draw/drawing.ts';
import type { ProjectionName } from './geometry/projection.ts';
import { indexInOrder } from './index/index-in-order.ts';
import { bytesOf, type PointIndex } from './index/point-index.ts';
import { DEFAULT_MAP_LIMITS, type MapLimits, type MapOptions } from './map-options.ts';
import type { LayerRequest, MapRequest } from './map-request.ts';
import { BASE_LAYER } from './map-urls.ts';
import { packPoints } from './pack-points.ts';
import type { Scene, SceneLayer } from './scene.ts';
import { fromSource, ServiceException } from './service-exception.ts';
import type { AreaLayer } from './study-area.ts';
import { whenGone } from './when-gone.ts';
import { WorkerPool } from './worker-pool.ts';

export interface DrawnMap {
  readonly scene: Scene | undefined;
  readonly etag: string;
  /** Absent when the client has the map already. */
  readonly body?: Buffer;
  /** Present when providers draw part of the map themselves: those whose pictures did not come. */
  readonly missing?: readonly { readonly title: string; readonly reason: unknown }[];
}

/** No image may take more than one part in this many of the tile cache, or a poster would push out many tiles. */
const LARGEST_IMAGE_PARTS = 16;
/** Roughly the heap that a cached tile takes, besides its bytes and its key. */
const TILE_OVERHEAD_BYTES = 400;

/** How long an unused index is kept. One of points that are still arriving is soon superseded. */
const INDEX_MS = { arriving: 30_000, settled: 30 * 60_000 };

/** Turns requests into maps, doing each piece of work once. */
export class MapService {
  readonly options: MapOptions;
  readonly limits: MapLimits;
  readonly workers = new WorkerPool();
  readonly #cascade: Cascade;
  readonly #indexes: LRUCache<string, PointIndex>;
  readonly #tiles: LRUCache<string, { readonly etag: string; readonly body: Buffer }>;
  /** The tile cache's key for each request that has been answered from a scene. */
  readonly #keys = new WeakMap<Scene, WeakMap<MapRequest, string>>();
  readonly #indexing = new SharedWork<PointIndex>();
  readonly #drawing = new SharedWork<Buffer>();

  constructor(options: MapOptions) {
    this.options = options;
    const limit = (name: keyof MapLimits): number => options.limits?.[name] ?? DEFAULT_MAP_LIMITS[name];
    this.limits = {
      maxSize: limit('maxSize'),
      maxLayers: limit('maxLayers'),
      tileCacheBytes: limit('tileCacheBytes'),
      indexCacheBytes: limit('indexCacheBytes'),
      cascadeTimeoutMs: limit('cascadeTimeoutMs'),
    };
    this.#cascade = new Cascade(this.limits.cascadeTimeoutMs);
    this.#indexes = new LRUCache({
      maxSize: Math.max(1, this.limits.indexCacheBytes),
      sizeCalculation: bytesOf,
      ttl: INDEX_MS.settled,
      ttlAutopurge: true,
      updateAgeOnGet: true,
    });
    this.#tiles = new LRUCache({
      maxSize: Math.max(1, this.limits.tileCacheBytes),
      maxEntrySize: Math.max(1, Math.floor(this.limits.tileCacheBytes / LARGEST_IMAGE_PARTS)),
      sizeCalculation: ({ body }, key) => body.length + key.length + TILE_OVERHEAD_BYTES,
    });
  }

  /** Whom a reply is for. Work that is done for them stops if they go. */
  askerOf(reply: FastifyReply): Asker {
    const signal = whenGone(reply);
    signal.throwIfAborted();
    return { client: this.options.clientOf?.(reply.request) ?? reply.request.ip, signal };
  }

  /** Undefined when no session is named. */
  async scene(sessionId: string | undefined): Promise<Scene | undefined> {
    if (sessionId === undefined) return undefined;
    const scene = await fromSource(() => this.options.source.scene(sessionId));
    if (!scene)
      throw new ServiceException(
        'SessionExpired',
        'This search has expired, or never was. Search again for a new map.',
      );
    return scene;
  }

  async choose(request: LayerRequest): Promise<{ scene: Scene | undefined; choices: Choice[] }> {
    const scene = await this.scene(sessionNeeded(request));
    return { scene, choices: await this.#choices(request, scene) };
  }

  /**
   * The ETag comes from what the map depends on, so a client that already has the map can be told so without
   * drawing it.
   */
  async map(request: MapRequest, reply: FastifyReply): Promise<DrawnMap> {
    const { output } = request;
    const held = reply.request.headers['if-none-match'];
    const scene = await this.scene(sessionNeeded(request));
    // A repeated request on an unchanged scene goes straight to its cached tile.
    const knownKey = scene && this.#keys.get(scene)?.get(request);
    const known = knownKey && this.#tiles.get(knownKey);
    if (known) return { scene, etag: known.etag, body: held?.includes(known.etag) ? undefined : known.body };

    const choices = await this.#choices(request, scene);
    if (choices.some(({ sources }) => sources.some(({ layer }) => layer.picture))) {
      const asker = this.askerOf(reply);
      return this.#cascade.admit(output.view, asker, () =>
        this.#cascaded(choices, output, scene, held, asker),
      );
    }

    const key = keyOf(choices, output);
    // The key of a `record` layer is not remembered, because the record can move while the scene stays the same.
    if (scene && choices.every(({ kind }) => kind !== 'record')) {
      const keys = this.#keys.get(scene) ?? new WeakMap<MapRequest, string>();
      keys.set(request, key);
      this.#keys.set(scene, keys);
    }
    const cached = this.#tiles.get(key);
    const etag = cached?.etag ?? etagOf(key);
    if (held?.includes(etag)) return { scene, etag };
    if (cached) return { scene, etag, body: cached.body };

    // Draw the map once, however many are asking. It is cached only if no more points are on their way.
    const { client, signal } = this.askerOf(reply);
    const body = await this.#drawing.join(key, signal, async (abandoned) => {
      const everyone = { client, signal: abandoned };
      const parts = await Promise.all(choices.map((choice) => this.#partOf(choice, output, scene, everyone)));
      return this.render({ ...output, parts }, everyone);
    });
    if (!scene?.arriving) this.#tiles.set(key, { etag, body });
    return { scene, etag, body };
  }

  async index(
    layer: SceneLayer | AreaLayer,
    projection: ProjectionName,
    scene: Scene | undefined,
    { client, signal }: Asker,
  ): Promise<PointIndex> {
    const key = `${projection} ${layer.id} ${layer.key}`;
    return (
      this.#indexes.get(key) ??
      this.#indexing.join(key, signal, async (abandoned) => {
        const everyone = { client, signal: abandoned };
        const isArea = 'shapes' in layer;
        const index = isArea
          ? await this.workers.buildIndex(
              { pages: [packPoints(await this.workers.traceArea(layer, everyone))], projection },
              everyone,
            )
          : await this.#indexOfLayer(layer, projection, everyone);
        this.#indexes.set(key, index, {
          ttl: scene?.arriving && !isArea ? INDEX_MS.arriving : INDEX_MS.settled,
        });
        return index;
      })
    );
  }

  async render(drawing: Drawing, asker: Asker): Promise<Buffer> {
    const bytes = await this.workers.render(drawing, asker);
    // A small buffer is a slice of a larger one, all of which a cache would hold on to.
    const { buffer } = bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
    return Buffer.from(buffer);
  }

  close(): Promise<void> {
    this.#indexes.clear();
    return this.workers.close();
  }

  async #indexOfLayer(layer: SceneLayer, projection: ProjectionName, asker: Asker): Promise<PointIndex> {
    // Every point must be converted to the Irish Grid, which is work for a thread.
    const readOrdered = projection === 'IRISH_GRID' ? undefined : layer.ordered;
    const ordered = readOrdered && (await fromSource(() => readOrdered(asker.signal)));
    if (ordered) return indexInOrder(ordered, projection);
    const pages = await fromSource(() => layer.pages(asker.signal));
    return this.workers.buildIndex({ pages, projection }, asker);
  }

  async #choices(request: LayerRequest, scene: Scene | undefined): Promise<Choice[]> {
    const choices = withoutRepeats(
      request.layers.map((layer) => chooseLayer(layer, scene, this.options.aliases)),
    );
    for (const [at, choice] of choices.entries()) {
      if (scene && choice.kind === 'record') choices[at] = await narrowToRecord(choice, scene, request);
    }
    return choices;
  }

  async #partOf(
    { kind, sources }: Choice,
    { view }: Output,
    scene: Scene | undefined,
    asker: Asker,
  ): Promise<Part> {
    if (kind === 'basemap') return { kind };
    const layers = sources.map(async ({ layer, colour }) => ({
      id: layer.id,
      colour,
      index: await this.index(layer, view.projection, scene, asker),
    }));
    return { kind, layers: await Promise.all(layers) };
  }

  /** A provider's picture can change without our knowing, so such a map is drawn every time. */
  async #cascaded(
    choices: Choice[],
    output: Output,
    scene: Scene | undefined,
    held: string | undefined,
    asker: Asker,
  ): Promise<DrawnMap> {
    const alone = choices.length === 1 && choices[0]?.sources.length === 1;
    const missing: { title: string; reason: unknown }[] = [];
    const pictureOf = async (layer: SceneLayer, { remote }: Choice): Promise<Part[]> => {
      try {
        if (output.format === VECTOR_FORMAT) throw new Error('A picture cannot go in a vector tile.');
        return [
          { kind: 'picture', png: await this.#cascade.picture(layer, remote, output.view, alone, asker) },
        ];
      } catch (reason) {
        missing.push({ title: layer.title, reason });
        return [];
      }
    };
    const pending = choices.flatMap((choice) => [
      ...choice.sources.flatMap(({ layer }) => (layer.picture ? pictureOf(layer, choice) : [])),
      this.#partOf(choice, output, scene, asker).then((part) => [part]),
    ]);
    const parts = (await Promise.all(pending)).flat();
    if (alone && missing[0] && output.format !== VECTOR_FORMAT) {
      throw new ServiceException('Unavailable', `${missing[0].title} did not send its map.`, {
        cause: missing[0].reason,
        retryAfter: 10,
      });
    }
    const body = await this.render({ ...output, parts }, asker);
    const etag = etagOf(body);
    return { scene, etag, missing, body: held?.includes(etag) ? undefined : body };
  }
}

function sessionNeeded({ layers, sessionId }: LayerRequest): string | undefined {
  return layers.some(({ name }) => name !== BASE_LAYER) ? sessionId : undefined;
}

/** Everything that a map's bytes depend on, and nothing of the session, so that equal searches share tiles. */
function keyOf(choices: readonly Choice[], output: Output): string {
  let key = digest(VERSION + JSON.stringify(output));
  for (const { kind, sources } of choices) {
    key += `\n${kind}`;
    for (const { layer, colour } of sources) key += `\t${colour} ${layer.id} ${layer.key}`;
  }
  return key;
}

function etagOf(content: string | Buffer): string {
  return `"${digest(content)}"`;
}
