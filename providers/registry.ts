import type { Protocol } from './protocol.ts';

/** Every built-in protocol by name. Each is loaded only when a configuration uses it. */
export const PROTOCOLS: Readonly<Record<string, () => Promise<{ readonly protocol: Protocol }>>> = {
  'heritage-gateway': () => import('./heritage-gateway/protocol.ts'),
  heep: () => import('./heep/protocol.ts'),
  z3950: () => import('./z3950/protocol.ts'),
  medin: () => import('./medin/protocol.ts'),
  sru: () => import('./sru/protocol.ts'),
  arcgis: () => import('./arcgis/protocol.ts'),
  'ogc-features': () => import('./ogc-features/protocol.ts'),
};
