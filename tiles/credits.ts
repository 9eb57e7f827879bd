// The credit that goes with a map, for the documents that describe it.
import type { SceneLayer } from './scene.ts';

/** The credits of some layers as one text. Those that share a credit have it once. */
export function creditOf(layers: readonly SceneLayer[]): string | undefined {
  return [...new Set(layers.flatMap(({ credit }) => credit ?? []))].join(' ') || undefined;
}
