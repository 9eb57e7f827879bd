import type { TermName } from '../query/query.ts';

export type ThesaurusName = 'MONUMENT' | 'OBJECT' | 'EVIDENCE';

export interface Term {
  readonly uid: string;
  readonly label: string;
  readonly thesaurus: ThesaurusName;
  readonly note?: string;
}

/** A term as a file states it. Entries with one label in one thesaurus are one term. */
export interface TermEntry extends Term {
  /** The labels of its broader terms. */
  readonly broader: readonly string[];
  readonly synonyms?: readonly TermName[];
  /** Other ids that it answers to: FISH's use uids, or a SKOS address. */
  readonly aliases?: readonly string[];
}
