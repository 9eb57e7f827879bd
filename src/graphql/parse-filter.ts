import { Filter } from '../merge/filter.ts';
import type { Engine } from '../search/engine.ts';
import type { GqlFacetFilter, Maybe } from './generated.ts';

/** @throws InputError for a provider that is not configured, or a value that no record could have. */
export function parseFilter(inputs: Maybe<readonly GqlFacetFilter[]>, engine: Engine): Filter {
  const filter = Filter.parse(inputs ?? []);
  for (const id of filter.chosen('PROVIDER') ?? []) engine.source(id);
  return filter;
}
