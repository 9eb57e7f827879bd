// Finds which protocol an address speaks, for `lychgate add`, by running each protocol's detect.ts.
import { REGISTRY, type Detect } from './registry.ts';

/**
 * Asks an address in the protocols that it looks like, and failing those in all the others at once.
 * @throws InputError for a service that holds several providers.
 */
export async function detectProtocol(url: string, timeoutMs: number): ReturnType<Detect> {
  const ranked = [...REGISTRY].sort((a, b) => a.rank - b.rank);
  for (const isLikely of [true, false]) {
    const candidates = ranked.filter(({ usualAddress }) => usualAddress.test(url) === isLikely);
    const loading = candidates.map(({ loadDetector }) => loadDetector());
    const entry = await firstFound(await Promise.all(loading), url, timeoutMs);
    if (entry) return entry;
  }
  return undefined;
}

/** Runs the detectors at once, and returns the entry from the earliest in the list that finds one. */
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
