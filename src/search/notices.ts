// What a reader must know before trusting a search. The API, the map and the exports all say it in these words.
import { quote } from '../../core/input-error.ts';
import { counted } from '../../core/text/counted.ts';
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

/** One notice for each provider that sent broken outlines. No record is missing, so an export is not incomplete. */
export function outlineNoticesOf(results: readonly Result[]): string[] {
  return results.flatMap(({ source, state: { boxed } }) => {
    if (!boxed) return [];
    const example = `${quote(boxed.uid)}: ${boxed.reason}`;
    return boxed.count === 1
      ? `${source.title}: 1 record is placed by its box, and not by its outline (${example}).`
      : `${source.title}: ${counted(boxed.count, 'record')} are placed by their boxes, and not by their outlines (the first is ${example}).`;
  });
}
