import type { Output } from './draw/drawing.ts';

/** Some layers of a session, as a client names them. */
export interface LayerRequest {
  readonly sessionId: string | undefined;
  /** The first lies lowest. An empty style is the layer's default. */
  readonly layers: readonly { readonly name: string; readonly style: string }[];
  /** For the `record` layer. */
  readonly provider?: string;
  readonly uid?: string;
}

/** A map, whether it was asked for through WMS or as an XYZ tile. */
export interface MapRequest extends LayerRequest {
  readonly output: Output;
}
