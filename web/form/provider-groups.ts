import type { Provider } from '../api/generated.ts';
import { GROUPS } from '../wording.ts';

export interface Group {
  readonly name: string;
  readonly members: readonly Provider[];
}

/** The groups that have members, in their usual order. */
export function providerGroups(providers: readonly Provider[]): Group[] {
  const named = Object.entries(GROUPS)
    .map(([group, name]) => ({ name, members: providers.filter((provider) => provider.group === group) }))
    .filter(({ members }) => members.length > 0);
  const others = providers.filter(({ group }) => !group);
  if (others.length === 0) return named;
  return [...named, { name: named.length > 0 ? 'Others' : 'All providers', members: others }];
}
