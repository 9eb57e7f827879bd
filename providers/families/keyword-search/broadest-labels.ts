import type { TermsCriterion } from '../../../core/query/query.ts';
import { fold } from '../../../core/text/words.ts';

/** The labels to send to a provider that searches by word: "barrow" finds every round barrow as well. */
export function broadestLabels({ expanded }: TermsCriterion): string[] {
  const labels = new Set(expanded.map(({ label }) => fold(label)));
  return [...labels].filter((label) => !label.split(' ').some((word) => word !== label && labels.has(word)));
}
