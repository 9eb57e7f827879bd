import type { Visitor } from '../../providers/provider.ts';

/** A visitor as providers are told of them within a search. An anonymous one stays so, because its results are shared. */
export function visitorAt(level: Visitor['level'], visitor: Visitor): Visitor {
  return level === visitor.level ? visitor : { level, client: visitor.client };
}
