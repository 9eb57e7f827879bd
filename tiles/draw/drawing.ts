import type { View } from '../geometry/view.ts';
import type { PointIndex } from '../index/point-index.ts';
import type { Colour } from './colour.ts';

export const STYLES = ['points', 'clusters', 'heatmap'] as const;
export type Style = (typeof STYLES)[number];

export const IMAGE_FORMATS = ['image/png', 'image/jpeg', 'image/webp'] as const;
export type ImageFormat = (typeof IMAGE_FORMATS)[number];

export const VECTOR_FORMAT = 'application/vnd.mapbox-vector-tile';

/** All that it takes to make one map, as plain data that can go to a worker. */
export interface Drawing extends Output {
  /** The first lies lowest. */
  readonly parts: readonly Part[];
}

export interface Output {
  readonly view: View;
  readonly format: ImageFormat | typeof VECTOR_FORMAT;
  /** Absent for a transparent image. */
  readonly background?: Colour;
}

export type Part =
  | { readonly kind: Style | 'record' | 'area'; readonly layers: readonly ColouredIndex[] }
  | { readonly kind: 'basemap' }
  /** A provider's own picture, as a PNG of the view's size. */
  | { readonly kind: 'picture'; readonly png: Uint8Array }
  | { readonly kind: 'message'; readonly text: string }
  | { readonly kind: 'legend'; readonly rows: readonly LegendRow[] };

export interface ColouredIndex {
  /** The provider's, or in the search's area `site` or `buffer`. */
  readonly id: string;
  readonly colour: string;
  readonly index: PointIndex;
}

export type LegendRow =
  | {
      readonly symbol: 'dot' | 'cluster' | 'record' | 'site' | 'buffer';
      readonly label: string;
      readonly colour: string;
    }
  | { readonly symbol: 'heat'; readonly label: string; readonly heat: number }
  | { readonly symbol: 'land' | 'sea' | 'grid'; readonly label: string };

export function indexesOf(part: Part): PointIndex[] {
  return 'layers' in part ? part.layers.map(({ index }) => index) : [];
}
