import { useEffect, useMemo, useState } from 'preact/hooks';
import { readAddress, writeAddress, type Address } from './address.ts';

/** The browser tells of Back and Forward, but not of `pushState`. */
const PUSHED = 'lychgate:pushed';

/** Where the page should be scrolled to afterwards. */
export type Landing = 'top' | 'results' | 'here';

export function navigate(address: Address, landing: Landing = 'top'): void {
  const url = new URL(writeAddress(address), location.href);
  if (url.href !== location.href) history.pushState(null, '', url);
  dispatchEvent(new Event(PUSHED));
  if (landing === 'top') scrollTo(0, 0);
  if (landing === 'results') document.getElementById('results')?.scrollIntoView();
}

export function useAddress(): Address {
  const [query, setQuery] = useState(location.search);
  useEffect(() => {
    const stop = new AbortController();
    for (const type of ['popstate', PUSHED]) {
      addEventListener(type, () => setQuery(location.search), { signal: stop.signal });
    }
    setQuery(location.search);
    return () => stop.abort();
  }, []);
  return useMemo(() => readAddress(query), [query]);
}
