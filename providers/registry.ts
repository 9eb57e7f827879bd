import type { Protocol } from './protocol.ts';

/** Every built-in protocol by name. Each is loaded only when a configuration uses it. */
export const PROTOCOLS: Readonly<Record<string, () => Promise<{ readonly protocol: Protocol }>>> = {
  'heritage-gateway': () => import('./protocols/heritage-gateway/protocol.ts'),
  heep: () => import('./protocols/heep/protocol.ts'),
  z3950: () => import('./protocols/z3950/protocol.ts'),
  medin: () => import('./protocols/medin/protocol.ts'),
  sru: () => import('./protocols/sru/protocol.ts'),
  arcgis: () => import('./protocols/arcgis/protocol.ts'),
  'ogc-features': () => import('./protocols/ogc-features/protocol.ts'),
};
