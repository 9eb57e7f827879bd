// Some catalogues answer a search of an index that they lack with every record, and no diagnostic. This finds
// such indexes by asking each for a word that no record has.
import { indexesFor, WORD_POINTS, type AccessPoint, type TargetIndexes } from './access-points.ts';

export const NONSENSE = '0zqxjvkwq';

export const MATCHES_ANYTHING =
  'The provider finds records even for a word that does not exist, so it may have paid no heed to this search.';

/** How many records an index finds for `NONSENSE`. Undefined if the target refuses to search it. */
export interface IndexTrial<Index> {
  readonly index: Index;
  readonly found: number | undefined;
}

/** Every index of words that the target is taken to have, each once. */
export function wordIndexes<Index>(targetIndexes: TargetIndexes<Index>): Index[] {
  const all = WORD_POINTS.flatMap((point) => indexesFor(targetIndexes, point));
  return [...new Map(all.map((index) => [JSON.stringify(index), index])).values()];
}

/** Whether no index was seen to work, so that there is no better way to search than to ask and warn. */
export function matchesAnything(trials: readonly IndexTrial<unknown>[]): boolean {
  return trials.some(({ found }) => found) && !trials.some(({ found }) => found === 0);
}

/** The access points that must not be used. One that lost only some of its indexes would miss records. */
export function ignoredPoints<Index>(
  targetIndexes: TargetIndexes<Index>,
  trials: readonly IndexTrial<Index>[],
): AccessPoint[] {
  if (matchesAnything(trials)) return [];
  const ignored = new Set(trials.filter(({ found }) => found).map(({ index }) => JSON.stringify(index)));
  return WORD_POINTS.filter((point) =>
    indexesFor(targetIndexes, point).some((index) => ignored.has(JSON.stringify(index))),
  );
}

export function withoutPoints<Index>(
  targetIndexes: TargetIndexes<Index>,
  points: readonly AccessPoint[],
): TargetIndexes<Index> {
  const none = Object.fromEntries(points.map((point) => [point, []]));
  return { ...targetIndexes, stated: { ...targetIndexes.stated, ...none } };
}
