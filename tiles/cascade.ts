// Some providers send no positions but can draw their own map. This fetches such a picture for MapService to
// lay under the other providers' points. A slow provider is left out, so that it cannot hold up the map.
import { LRUCache } from 'lru-cache';
import type { Asker } from '../core/fair-queue.ts';
import type { Choice } from './choose-layers.ts';
import { loadSharp } from './draw/load-sharp.ts';
import { PROJECTIONS } from './geometry/projection.ts';
import type { View } from './geometry/view.ts';
import { isLarge } from './job-cost.ts';
import type { SceneLayer } from './scene.ts';
import { queueFor } from './worker-pool.ts';

/** After a provider runs out of time, the maps that follow do not wait for it for this long. */
const REST_MS = 10_000;
/** With nothing else on the map, a provider is given this many times as long. */
const PATIENCE_WHEN_ALONE = 5;
/**
 * The first bytes of PNG, JPEG, GIF and WebP. SVG is refused, because it could make us read files or fetch
 * URLs.
 */
const SIGNATURES = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF....WEBP)/s;

/** How many large maps may hold providers' pictures at once, and how many pictures of each size are decoded at once. */
const LARGE_MAPS = 2;
const DECODING = { small: 2, large: 1 };

/** Fetches providers' own pictures. */
export class Cascade {
  readonly #timeoutMs: number;
  readonly #resting = new LRUCache<string, true>({ max: 1000, ttl: REST_MS });
  readonly #largeMaps = queueFor('large', LARGE_MAPS);
  readonly #decoding = { small: queueFor('small', DECODING.small), large: queueFor('large', DECODING.large) };

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  /** Runs the making of a map that has providers' pictures. A large one waits its turn before it asks for any. */
  admit<T>(view: View, asker: Asker, makeMap: () => Promise<T>): Promise<T> {
    return isLarge(view, 1) ? this.#largeMaps.run(asker, makeMap) : makeMap();
  }

  /** A PNG of the view's size. Rejects if the provider is slow, fails or sends anything but a picture. */
  async picture(
    layer: SceneLayer,
    remote: Choice['remote'],
    view: View,
    alone: boolean,
    asker: Asker,
  ): Promise<Uint8Array> {
    if (!layer.picture) throw new Error(`${layer.id} draws no pictures.`);
    asker.signal.throwIfAborted();
    // A provider that is too slow for one visitor's poster may still be quick enough for everyone's tiles.
    const size = isLarge(view, 1) ? 'large' : 'small';
    const restKey = `${size} ${layer.id}`;
    if (!alone && this.#resting.has(restKey)) throw new Error(`${layer.id} was too slow a moment ago.`);

    const { box, width, height } = view;
    const crs = PROJECTIONS[view.projection].code;
    const bbox = [box.minX, box.minY, box.maxX, box.maxY] as const;
    const abandon = new AbortController();
    let timer;
    const tooSlow = new Promise<never>((_, reject) => {
      const giveUp = (): void => {
        const error = new Error(`${layer.id} did not send its picture in time.`);
        this.#resting.set(restKey, true);
        reject(error);
        abandon.abort(error);
      };
      timer = setTimeout(giveUp, this.#timeoutMs * (alone ? PATIENCE_WHEN_ALONE : 1));
    });
    let sent;
    try {
      sent = await Promise.race([
        layer.picture(
          { ...remote, crs, bbox, width, height },
          AbortSignal.any([abandon.signal, asker.signal]),
        ),
        tooSlow,
      ]);
    } finally {
      clearTimeout(timer);
    }
    return this.#decoding[size].run(asker, () => fitted(sent, view));
  }
}

/** Decoding it now means that a damaged picture fails alone, and not the map that it was to join. */
async function fitted(sent: Uint8Array, { width, height }: View): Promise<Uint8Array> {
  if (!SIGNATURES.test(Buffer.from(sent.subarray(0, 12)).toString('latin1')))
    throw new Error('The reply is not a picture.');
  const sharp = await loadSharp();
  return sharp(sent, { limitInputPixels: Math.max(2 ** 20, 4 * width * height) })
    .resize(width, height, { fit: 'fill' })
    .png({ compressionLevel: 1 })
    .toBuffer();
}
