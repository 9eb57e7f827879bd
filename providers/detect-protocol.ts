/** The keys of a configuration entry besides `id`, if the address speaks the protocol. */
type Detect = (url: string, signal: AbortSignal) => Promise<Record<string, unknown> | undefined>;

/** Each protocol's test, and what its addresses tend to look like. */
const DETECTORS: readonly (readonly [RegExp, () => Promise<{ readonly detect: Detect }>])[] = [
  [/\/(Feature|Map)Server\b/i, () => import('./arcgis/detect.ts')],
  [/\/collections\b|ogc/i, () => import('./ogc-features/detect.ts')],
  [/\.asmx|\.svc|wsdl/i, () => import('./heritage-gateway/detect.ts')],
  [/discovery|medin|wsdl/i, () => import('./medin/detect.ts')],
  [/heep|getcap/i, () => import('./heep/detect.ts')],
  [/\bsr[uw]\b|operation=/i, () => import('./sru/detect.ts')],
  [/^(?!https?:)/i, () => import('./z3950/detect.ts')],
];

/**
 * Asks an address in each protocol, the likeliest first, until one is understood.
 * @throws InputError for a service that holds several providers.
 */
export async function detectProtocol(
  url: string,
  timeoutMs: number,
): Promise<Record<string, unknown> | undefined> {
  const likeliestFirst = DETECTORS.toSorted(([a], [b]) => Number(b.test(url)) - Number(a.test(url)));
  for (const [, load] of likeliestFirst) {
    const { detect } = await load();
    const signal = AbortSignal.timeout(timeoutMs);
    const entry = await detect(url, signal).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    if (entry) return entry;
  }
  return undefined;
}
