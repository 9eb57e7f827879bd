import { fold } from '../text/words.ts';

/**
 * The things that have a name with a word starting as typed, best first: whole names, then names that
 * start so, then names with such a word further on. Equals keep the order of `names`, whose keys are folded.
 */
export function typeAhead<T>(typed: string, names: Iterable<readonly [string, readonly T[]]>): T[] {
  const start = fold(typed);
  if (start === '') return [];
  const [whole, leading, later]: [T[], T[], T[]] = [[], [], []];
  for (const [name, things] of names) {
    if (name === start) whole.push(...things);
    else if (name.startsWith(start)) leading.push(...things);
    else if (name.includes(` ${start}`)) later.push(...things);
  }
  return [...new Set([...whole, ...leading, ...later])];
}
