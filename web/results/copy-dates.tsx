import type { VNode } from 'preact';
import type { Answer } from '../api/generated.ts';
import { day } from '../wording.ts';

/** Says which providers answered from a harvested copy, and how old each copy is. Those of one day are named together. */
export function CopyDates({ answers }: { answers: readonly Answer[] }): VNode | null {
  const titlesByDay = new Map<string, string[]>();
  for (const { provider, harvestedAt } of answers) {
    if (!harvestedAt) continue;
    const date = day(harvestedAt);
    titlesByDay.set(date, [...(titlesByDay.get(date) ?? []), provider.title]);
  }
  if (titlesByDay.size === 0) return null;
  const sentences = [...titlesByDay].map(([date, titles]) => `${titles.join(', ')}: as copied on ${date}.`);
  return <p class="quiet">{sentences.join(' ')}</p>;
}
