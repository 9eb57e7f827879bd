import type { Provider } from '../api/generated.ts';
import { byCountry } from '../parts/by-country.ts';
import { GROUPS } from '../wording.ts';

export interface Group {
  readonly name: string;
  readonly members: readonly Provider[];
}

/** Each country's providers, and then the rest by their kind. Only groups that have members are given. */
export function providerGroups(providers: readonly Provider[]): Group[] {
  const countries = byCountry(providers, (provider) => provider).flatMap(({ country, members }) =>
    country === undefined ? [] : { name: country, members },
  );
  const rest = providers.filter(({ country }) => !country);
  const kinds = Object.entries(GROUPS)
    .map(([group, name]) => ({ name, members: rest.filter((provider) => provider.group === group) }))
    .filter(({ members }) => members.length > 0);
  const named = [...countries, ...kinds];
  const others = rest.filter(({ group }) => !group);
  if (others.length === 0) return named;
  return [...named, { name: named.length > 0 ? 'Others' : 'All providers', members: others }];
}
