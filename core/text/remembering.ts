// A table has the same few types, periods and counties in row after row, and reading one is slow beside looking it up.
import { compact } from './compact.ts';

const MOST_TEXTS = 4096;
const LONGEST_TEXT = 200;

/** The same function, but it keeps its answers for recent short texts. Those are shared, and must not be changed. */
export function remembering<T extends object>(read: (text: string) => T): (text: string) => T {
  const answers = new Map<string, T>();
  return (text) => {
    if (text.length > LONGEST_TEXT) return read(text);
    const known = answers.get(text);
    if (known) return known;
    if (answers.size === MOST_TEXTS) answers.clear();
    // The answer may hold pieces of the text, which must not keep a whole document alive.
    const own = compact(text);
    const answer = read(own);
    answers.set(own, answer);
    return answer;
  };
}
