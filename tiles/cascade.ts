// Some providers send no positions but can draw their own map. This fetches such a picture for MapService to
// lay under the other providers' points. A slow provider is left out, so that it cannot hold up the map.
import { LRUCache } from 'lru-cache';
import type { Choice } from './choose-layers.ts';
import { loadSharp } from './draw/load-sharp.ts';
import { PROJECTIONS } from './geometry/projection.ts';
import type { View } from './geometry/view.ts';
import type { SceneLayer } from './scene.ts';

/** After a provider runs out of time, the maps that follow do not wait for it for this long. */
const REST_MS = 10_000;
/** With nothing else on the map, a provider is given this many times as long. */
const PATIENCE_WHEN_ALONE = 5;
/**
 * The first bytes of PNG, JPEG, GIF and WebP. SVG is refused, because it could make us read files or fetch
 * URLs.
 */
const SIGNATURES = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF....WEBP)/s;

/** Fetches providers' own pictures. */
export class Cascade {
  readonly #timeoutMs: number;
  readonly #resting = new LRUCache<string, true>({ max: 1000, ttl: REST_MS });

  constructor(timeoutMs: number) {
    this.#timeoutMs = timeoutMs;
  }

  /** A PNG of the view's size. Rejects if the provider is slow, fails or sends anything but a picture. */
  async picture(
    layer: SceneLayer,
    remote: Choice['remote'],
    view: View,
    alone: boolean,
  ): Promise<Uint8Array> {
    if (!layer.picture) throw new Error(`${layer.id} draws no pictures.`);
    if (!alone && this.#resting.has(layer.id)) throw new Error(`${layer.id} was too slow a moment ago.`);

    const { box, width, height } = view;
    const crs = PROJECTIONS[view.projection].code;
    const bbox = [box.minX, box.minY, box.maxX, box.maxY] as const;
    const abandon = new AbortController();
    let timer;
    const tooSlow = new Promise<never>((_, reject) => {
      const giveUp = (): void => {
        const error = new Error(`${layer.id} did not send its picture in time.`);
        this.#resting.set(layer.id, true);
        reject(error);
        abandon.abort(error);
      };
      timer = setTimeout(giveUp, this.#timeoutMs * (alone ? PATIENCE_WHEN_ALONE : 1));
    });
    let sent;
    try {
      sent = await Promise.race([
        layer.picture({ ...remote, crs, bbox, width, height }, abandon.signal),
        tooSlow,
      ]);
    } finally {
      clearTimeout(timer);
    }
    return fitted(sent, view);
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
