// Sorts providers, or their answers, into countries.
import type { Provider } from '../api/generated.ts';

export interface InCountry<T> {
  /** Undefined for the providers that name none. */
  readonly country: string | undefined;
  readonly members: readonly T[];
}

/** Countries come in the order of their first providers. */
export function byCountry<T>(items: readonly T[], providerOf: (item: T) => Provider): InCountry<T>[] {
  const countryOf = (item: T): string | undefined => providerOf(item).country ?? undefined;
  return [...new Set(items.map(countryOf))].map((country) => ({
    country,
    members: items.filter((item) => countryOf(item) === country),
  }));
}
