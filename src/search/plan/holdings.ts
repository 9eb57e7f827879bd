// What a provider holds decides what it can be searched by. A provider that has no column of types answers every
// search by type with nothing, and that must never be passed on as "no matches".
import { aspectsFor, type Aspect } from '../../../core/query/aspects.ts';
import { criterionName, type CriterionName } from '../../../core/query/criterion-name.ts';
import type { Criterion } from '../../../core/query/query.ts';
import type { Vocabulary } from '../../../core/vocabulary/vocabulary.ts';
import type { Capabilities } from '../../../providers/provider.ts';
import { DECOY, probesFor } from './probes.ts';

/** Whether a provider is known to hold nothing that a criterion looks at. */
export function isKnownToLack(criterion: Criterion, holds: readonly Aspect[] | undefined): boolean {
  // A named field may be an index of the protocol's own, such as MEDIN's Lineage, which no aspect stands for.
  if (holds === undefined || criterion.kind === 'field') return false;
  const aspects = aspectsFor(criterion);
  return aspects.length > 0 && !aspects.some((aspect) => holds.includes(aspect));
}

/** The criteria that a provider's protocol offers, without those on fields that it is known to lack. */
export function heldCriteria(
  { criteria, holds }: Pick<Capabilities, 'criteria' | 'holds'>,
  vocabulary: Vocabulary,
): CriterionName[] {
  // The decoy has the makings of a criterion of every kind.
  const lacked = probesFor(DECOY, vocabulary)
    .filter((probe) => isKnownToLack(probe, holds))
    .map(criterionName);
  return criteria.filter((name) => !lacked.includes(name));
}

/** The same provider, which is no longer sent the criteria that `isWithheld` picks out. */
export function withholding(
  capabilities: Capabilities,
  isWithheld: (criterion: Criterion) => boolean,
): Capabilities {
  return {
    ...capabilities,
    offer: (criterion) => (isWithheld(criterion) ? undefined : capabilities.offer(criterion)),
    accepts: (query) => capabilities.accepts(query),
  };
}

/** The same provider, whose records are no longer relied on to show some aspects. */
export function notCarrying(capabilities: Capabilities, lacking: readonly Aspect[]): Capabilities {
  return { ...capabilities, carries: capabilities.carries.filter((aspect) => !lacking.includes(aspect)) };
}
