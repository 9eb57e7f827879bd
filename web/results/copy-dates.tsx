import type { VNode } from 'preact';
import type { Answer } from '../api/generated.ts';
import { counted, day } from '../wording.ts';

/** More copies than this are counted and not named, so that the records stay in view. */
const MOST_NAMED = 3;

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
  const times = answers.flatMap(({ harvestedAt }) => harvestedAt ?? []).sort();
  const [oldest] = times;
  if (oldest === undefined || times.length <= MOST_NAMED) return <p class="quiet">{sentences.join(' ')}</p>;
  return (
    <details class="quiet">
      <summary>
        {counted(times.length, 'provider')} as copied on {titlesByDay.size > 1 && 'or after '}
        {day(oldest)}
      </summary>
      {sentences.map((sentence) => (
        <p key={sentence}>{sentence}</p>
      ))}
    </details>
  );
}
