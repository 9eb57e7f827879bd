import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';

/** What scripts/make-map-assets.js writes. */
interface Assets {
  /** Each ring is longitude, latitude... in 1e-4 degrees, every vertex as a step from the one before. */
  coastline: { rings: number[][] };
  /** In thousandths of the type size, y downwards from the baseline. */
  lettering: { glyphs: Record<string, { advance: number; contours: number[][] }> };
}

const VERSION = 1;

export function readAsset<Name extends keyof Assets>(name: Name): Assets[Name] {
  const file = readFileSync(new URL(`../assets/${name}.json.br`, import.meta.url));
  const asset = JSON.parse(brotliDecompressSync(file).toString()) as Assets[Name] & { version: number };
  if (asset.version !== VERSION) throw new Error(`The map's ${name} is not of version ${VERSION}.`);
  return asset;
}
