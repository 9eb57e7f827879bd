import type { TextMatch } from '../../../core/query/query.ts';
import { fold, words } from '../../../core/text/words.ts';
import type { AccessPoint } from './access-points.ts';
import { and, or, term, type Clause } from './clause.ts';

/**
 * A search for some text; undefined when it has no words. Two words in one term would act as a phrase, so
 * each gets its own. Catalogues differ in whether they fold accents and split at punctuation, so a word that
 * has either is sent both as typed and as plain words. That finds "Tŷ" and "Ty", "Mary’s" and "Mary's".
 */
export function keywords(point: AccessPoint, text: string, match: TextMatch = 'ALL'): Clause | undefined {
  const typed = [...new Set(text.normalize().split(/\s+/))].filter((chunk) => words(chunk).length > 0);
  if (typed.length === 0) return undefined;
  if (match === 'EXACT' && words(text).length > 1) {
    const phrases = [...spellingsOf(text.normalize()), fold(text)];
    return or(phrases.map((phrase) => term(point, 'phrase', phrase)));
  }
  const join = match === 'ANY' ? or : and;
  return join(
    typed.map((chunk) => {
      const plain = join(words(chunk).map((word) => term(point, 'word', word)));
      return or([...spellingsOf(chunk).map((spelling) => term(point, 'word', spelling)), plain]);
    }),
  );
}

/** A search for any of the labels. "Barrow" also finds "Round Barrow", so the longer label is not sent. */
export function anyLabel(point: AccessPoint, labels: readonly string[]): Clause | undefined {
  const kept: { label: string; needs: string[] }[] = [];
  const shortestFirst = labels
    .map((label) => ({ label, needs: words(label) }))
    .sort((a, b) => a.needs.length - b.needs.length);
  for (const entry of shortestFirst) {
    const isFound = kept.some(({ needs }) => needs.every((word) => entry.needs.includes(word)));
    if (!isFound && entry.needs.length > 0) kept.push(entry);
  }
  return kept.length > 0 ? or(kept.flatMap(({ label }) => keywords(point, label) ?? [])) : undefined;
}

/** The ways of writing a text that its plain words might not find. */
function spellingsOf(text: string): string[] {
  if (text.toLowerCase() === fold(text)) return [];
  return [...new Set([text, text.replaceAll('’', "'"), text.replaceAll("'", '’')])];
}
