import type { TextMatch } from '../../../core/query/query.ts';
import { words } from '../../../core/text/words.ts';

/**
 * A search's words as typed, for a provider that takes them one by one. The punctuation of a sentence is left
 * out, as a provider asked for "barrow," would miss a barrow. That inside a word, as in O'Neill, is kept.
 */
export function typedWords(text: string, match: TextMatch): string[] {
  return text.split(/[\s,;:()–—-]+|[.!?](?=\s|$)/).flatMap((typed) => {
    const parts = words(typed);
    // Any one of its parts is a match, so each must be asked for alone.
    return parts.length === 0 || (match === 'ANY' && parts.length > 1) ? parts : typed;
  });
}
