import { criteriaOf, type Query } from '../../../core/query/query.ts';
import { indexesFor, isStated, type AccessPoint, type TargetIndexes } from './access-points.ts';
import { termsIn } from './clause.ts';
import { translate } from './translate.ts';

/**
 * Another way to search a catalogue that has refused an index; undefined when there is none. Its index of
 * everything stands in for those that it was only assumed to have, where the gateway filters what they find.
 */
export function withoutAssumptions<Index>(
  query: Query,
  targetIndexes: TargetIndexes<Index>,
): TargetIndexes<Index> | undefined {
  const translations = criteriaOf(query).flatMap((criterion) => translate(criterion, targetIndexes) ?? []);
  const pointsOf = (filtered: boolean): AccessPoint[] =>
    translations
      .filter(({ fit }) => (fit === 'wider') === filtered)
      .flatMap(({ clause }) => termsIn(clause).map(({ point }) => point));
  const [filtered, trusted] = [pointsOf(true), pointsOf(false)];
  const doubtful = (['title', 'subject', 'who', 'place'] as const).filter(
    (point) => filtered.includes(point) && !trusted.includes(point) && !isStated(targetIndexes, point),
  );
  const any = indexesFor(targetIndexes, 'any');
  if (doubtful.length === 0 || any.length === 0) return undefined;
  const replaced = Object.fromEntries(doubtful.map((point) => [point, any]));
  return { ...targetIndexes, assumed: { ...targetIndexes.assumed, ...replaced } };
}
