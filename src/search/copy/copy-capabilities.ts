// What a copy can be asked. It judges every criterion exactly, but only on the fields that its records hold. The
// planner therefore stands in for a missing field, or skips the provider, just as it does for a live one.
import { ASPECTS } from '../../../core/query/aspects.ts';
import { CRITERION_NAMES } from '../../../core/query/criterion-name.ts';
import type { Criterion } from '../../../core/query/query.ts';
import type { Capabilities } from '../../../providers/provider.ts';
import type { Contents } from '../../harvest/copy.ts';
import type { Source } from '../call/source.ts';
import { heldCriteria, isKnownToLack } from '../plan/holdings.ts';
import { asksForScope } from './catalogue-fields.ts';

export function copyCapabilities({ settings, vocabulary }: Source, contents: Contents): Capabilities {
  // A copy with no records rightly has no match for anything.
  const seen = contents.count === 0 ? ASPECTS : contents.carries;
  const holds = seen.filter((aspect) => settings.carries?.includes(aspect) ?? true);
  const isLacking = (criterion: Criterion): boolean => {
    if (criterion.kind !== 'field') return isKnownToLack(criterion, holds);
    return !holds.includes('fields') && !asksForScope(criterion, settings.scope);
  };
  return {
    criteria: heldCriteria({ criteria: CRITERION_NAMES, holds }, vocabulary),
    offer: (criterion) => (isLacking(criterion) ? undefined : { send: criterion, fit: 'exact' }),
    accepts: () => true,
    carries: holds,
    carriesIsCertain: true,
    holds,
    precision: contents.precision,
  };
}
