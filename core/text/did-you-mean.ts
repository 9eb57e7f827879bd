import { distance } from 'fastest-levenshtein';
import { quote } from '../input-error.ts';
import { fold } from './words.ts';

/** ` Did you mean "a" or "b"?` to end a message with, or nothing when no option is close. */
export function didYouMean(typed: string, options: Iterable<string>): string {
  const wanted = fold(typed.slice(0, 100));
  const tolerance = Math.max(1, Math.floor(wanted.length / 3));
  const close = [...new Set(options)]
    .map((option) => ({ option, folded: fold(option) }))
    .map((entry) => ({ ...entry, edits: distance(wanted, entry.folded) }))
    .filter(({ folded, edits }) => edits <= tolerance || (wanted.length > 2 && folded.startsWith(wanted)))
    .sort((a, b) => a.edits - b.edits)
    .slice(0, 3)
    .map(({ option }) => quote(option));
  if (close.length === 0) return '';
  return ` Did you mean ${new Intl.ListFormat('en-GB', { type: 'disjunction' }).format(close)}?`;
}
