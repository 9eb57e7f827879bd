export type BaseMap =
  | { readonly xyz: string; readonly maxZoom: number; readonly attribution: string }
  | { readonly wms: string; readonly layers: string; readonly attribution: string };

/** What the gateway writes into the page, from its configuration. */
interface Settings {
  readonly title: string;
  readonly baseMap?: BaseMap;
  /** The most that any `first` may be. */
  readonly longestPage: number;
  /** The most that a study area may have. */
  readonly areaVertices: number;
}

export const root = document.getElementById('portal') ?? document.body;

export const settings = JSON.parse(root.dataset.settings ?? '{}') as Settings;
