// What a reader must know before trusting a search. The API, the map and the exports all say it in these words.
import { skipReasonOf } from './fetch/result-state.ts';
import type { Result } from './search.ts';

/** One notice for each provider that was skipped, failed, was cut short or could only approximate. */
export function noticesOf(results: readonly Result[]): string[] {
  return results.flatMap(({ source, state, message }) => {
    if (message === undefined || skipReasonOf(state) === 'OUTSIDE_COVERAGE') return [];
    return state.status === 'SKIPPED'
      ? `${source.title}: Not searched. ${message}`
      : `${source.title}: ${message}`;
  });
}
