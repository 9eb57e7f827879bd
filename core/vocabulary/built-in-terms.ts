import { readFileSync } from 'node:fs';
import { words } from '../text/words.ts';
import type { Term, TermEntry, ThesaurusName } from './term.ts';

const PREFIX = 'lg-';
const HEADINGS: Readonly<Record<string, ThesaurusName>> = {
  '[MONUMENT]': 'MONUMENT',
  '[OBJECT]': 'OBJECT',
  '[EVIDENCE]': 'EVIDENCE',
};

/** The small thesaurus that covers the sample. Its file explains its own layout. */
export function builtInTerms(): TermEntry[] {
  const lines = readFileSync(new URL('./built-in-terms.txt', import.meta.url), 'utf8').split(/\r?\n/);
  const entries: TermEntry[] = [];
  let thesaurus: ThesaurusName = 'MONUMENT';
  let path: string[] = [];
  for (const line of lines) {
    thesaurus = HEADINGS[line] ?? thesaurus;
    const [, indent = '', label, synonyms, note] =
      /^( *)(\w[^=:]*?)(?: = ([^:]+))?(?:: (.+))?$/.exec(line) ?? [];
    if (label === undefined) continue;
    path = [...path.slice(0, indent.length / 2), label];
    entries.push({
      uid: PREFIX + words(label).join('-'),
      label,
      thesaurus,
      note,
      broader: path.slice(-2, -1),
      synonyms: synonyms?.split(', ').map((synonym) => ({ label: synonym })),
    });
  }
  return entries;
}

export function isBuiltIn({ uid }: Term): boolean {
  return uid.startsWith(PREFIX);
}
