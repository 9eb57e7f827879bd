import type { VNode } from 'preact';
import { hasFailed } from '../api/answer.ts';
import type { Answer } from '../api/generated.ts';
import { counted } from '../wording.ts';

/** A provider's count, or what stands in its place. */
export function tally(answer: Answer): string {
  const { status, total, exact, plan } = answer;
  if (status === 'PENDING') return 'Searching…';
  if (status === 'SKIPPED') return 'Not searched';
  if (status === 'OK' && !total && !exact) return 'None found, but not certain';
  if (!total) return { OK: 'No matches', FAILED: 'Unavailable', TIMED_OUT: 'Too slow to answer' }[status];
  if (exact) return counted(total);
  // While the gateway has records left to filter, the count can only fall.
  const isCeiling = plan.some(({ handling }) => handling === 'FILTERED');
  return `${isCeiling ? 'Up to' : 'About'} ${counted(total)}`;
}

/** What is wrong with a provider's answer, or missing from it, if anything. */
export function Caveat({ answer, retry }: { answer: Answer; retry: () => void }): VNode | null {
  const { message, truncated, stale, plan } = answer;
  if (!message) return null;
  if (hasFailed(answer)) {
    return (
      <div class="notice notice-failure">
        <p>{message}</p>
        <button type="button" class="button" onClick={retry}>
          Try again
        </button>
      </div>
    );
  }
  const isApproximate = plan.some(({ handling }) => handling === 'APPROXIMATE');
  const lead = stale ? 'An earlier answer.' : truncated ? 'Not all shown.' : isApproximate && 'Approximate.';
  return (
    <p class="notice notice-aside">
      <span>
        {lead && <b>{lead} </b>}
        {message}
      </span>
    </p>
  );
}
