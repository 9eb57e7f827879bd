/** The keys of a configuration entry besides `id`, if the address speaks the protocol. */
type Detect = (url: string, signal: AbortSignal) => Promise<Record<string, unknown> | undefined>;

/** Each protocol's test, and what its addresses tend to look like. */
const DETECTORS: readonly (readonly [RegExp, () => Promise<{ readonly detect: Detect }>])[] = [
  [/\/(Feature|Map)Server\b/i, () => import('./protocols/arcgis/detect.ts')],
  [/\/collections\b|ogc/i, () => import('./protocols/ogc-features/detect.ts')],
  [/\.asmx|\.svc|wsdl/i, () => import('./protocols/heritage-gateway/detect.ts')],
  [/discovery|medin|wsdl/i, () => import('./protocols/medin/detect.ts')],
  [/heep|getcap/i, () => import('./protocols/heep/detect.ts')],
  [/\bsr[uw]\b|operation=/i, () => import('./protocols/sru/detect.ts')],
  [/^(?!https?:)/i, () => import('./protocols/z3950/detect.ts')],
];

/**
 * Asks an address in the protocols that it looks like, and failing those in all the others at once.
 * @throws InputError for a service that holds several providers.
 */
export async function detectProtocol(url: string, timeoutMs: number): ReturnType<Detect> {
  for (const isLikely of [true, false]) {
    const loading = DETECTORS.filter(([look]) => look.test(url) === isLikely).map(([, load]) => load());
    const entry = await firstFound(await Promise.all(loading), url, timeoutMs);
    if (entry) return entry;
  }
  return undefined;
}

/** Of those that find something, the earliest in the list. */
async function firstFound(
  detectors: readonly { readonly detect: Detect }[],
  url: string,
  timeoutMs: number,
): ReturnType<Detect> {
  const done = new AbortController();
  const timer = setTimeout(() => done.abort(), timeoutMs);
  const attempts = detectors.map(({ detect }) =>
    // A signal each, as Node warns of a leak when one has many listeners.
    detect(url, AbortSignal.any([done.signal])).then(
      (entry) => ({ entry }),
      (error: unknown) => (done.signal.aborted ? { entry: undefined } : { error }),
    ),
  );
  try {
    for (const attempt of attempts) {
      const outcome = await attempt;
      if ('error' in outcome) throw outcome.error;
      if (outcome.entry) return outcome.entry;
    }
    return undefined;
  } finally {
    clearTimeout(timer);
    done.abort();
  }
}
