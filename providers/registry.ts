// The one list of built-in protocols. To add a protocol, give it a folder in protocols/ and an entry here.
import type { Protocol } from './protocol.ts';

/** Gives the keys of a configuration entry, besides `id`, if the address speaks the protocol. */
export type Detect = (url: string, signal: AbortSignal) => Promise<Record<string, unknown> | undefined>;

interface Registration {
  readonly name: string;
  readonly load: () => Promise<{ readonly protocol: Protocol }>;
  readonly loadDetector: () => Promise<{ readonly detect: Detect }>;
  /** What the protocol's addresses tend to look like. */
  readonly usualAddress: RegExp;
  /** When an address answers in several protocols, the one with the lowest rank is chosen. */
  readonly rank: number;
}

/** A protocol's code is loaded only when it is needed. */
export const REGISTRY: readonly Registration[] = [
  {
    name: 'heritage-gateway',
    load: () => import('./protocols/heritage-gateway/protocol.ts'),
    loadDetector: () => import('./protocols/heritage-gateway/detect.ts'),
    usualAddress: /\.asmx|\.svc|wsdl/i,
    rank: 3,
  },
  {
    name: 'heep',
    load: () => import('./protocols/heep/protocol.ts'),
    loadDetector: () => import('./protocols/heep/detect.ts'),
    usualAddress: /heep|getcap/i,
    rank: 5,
  },
  {
    name: 'z3950',
    load: () => import('./protocols/z3950/protocol.ts'),
    loadDetector: () => import('./protocols/z3950/detect.ts'),
    usualAddress: /^(?!https?:)/i,
    rank: 7,
  },
  {
    name: 'medin',
    load: () => import('./protocols/medin/protocol.ts'),
    loadDetector: () => import('./protocols/medin/detect.ts'),
    usualAddress: /discovery|medin|wsdl/i,
    rank: 4,
  },
  {
    name: 'sru',
    load: () => import('./protocols/sru/protocol.ts'),
    loadDetector: () => import('./protocols/sru/detect.ts'),
    usualAddress: /\bsr[uw]\b|operation=/i,
    rank: 6,
  },
  {
    name: 'arcgis',
    load: () => import('./protocols/arcgis/protocol.ts'),
    loadDetector: () => import('./protocols/arcgis/detect.ts'),
    usualAddress: /\/(Feature|Map)Server\b/i,
    rank: 1,
  },
  {
    name: 'ogc-features',
    load: () => import('./protocols/ogc-features/protocol.ts'),
    loadDetector: () => import('./protocols/ogc-features/detect.ts'),
    usualAddress: /\/collections\b|ogc/i,
    rank: 2,
  },
  {
    name: 'wfs',
    load: () => import('./protocols/wfs/protocol.ts'),
    loadDetector: () => import('./protocols/wfs/detect.ts'),
    usualAddress: /wfs|\/ows\b|geoserver|mapserv\b|typename/i,
    rank: 10,
  },
  {
    name: 'csw',
    load: () => import('./protocols/csw/protocol.ts'),
    loadDetector: () => import('./protocols/csw/detect.ts'),
    usualAddress: /csw|geonetwork/i,
    rank: 9,
  },
  {
    name: 'oai-pmh',
    load: () => import('./protocols/oai-pmh/protocol.ts'),
    loadDetector: () => import('./protocols/oai-pmh/detect.ts'),
    usualAddress: /oai|[?&]verb=/i,
    rank: 8,
  },
];

/** The loader of each built-in protocol, by the name that a configuration uses. */
export const PROTOCOLS: Readonly<Record<string, Registration['load']>> = Object.fromEntries(
  REGISTRY.map(({ name, load }) => [name, load]),
);
