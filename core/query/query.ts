import type { Shape } from '../geo/shape.ts';
import type { Grade } from '../record.ts';
import type { IsoDate } from '../time/iso-date.ts';
import type { SoughtYears } from '../time/years.ts';

/** A search, whatever the protocol. Build one with `allOf`, `anyOf` and `not`, which keep it canonical. */
export type Query =
  | Criterion
  | { readonly kind: 'and'; readonly parts: readonly Query[] }
  | { readonly kind: 'or'; readonly parts: readonly Query[] }
  | { readonly kind: 'not'; readonly part: Criterion };

export type Criterion =
  | TextCriterion
  | AdminCriterion
  | AreaCriterion
  | TermsCriterion
  | YearsCriterion
  | DateCriterion
  | { readonly kind: 'uid'; readonly uid: string }
  | { readonly kind: 'entities'; readonly entities: readonly string[] }
  | { readonly kind: 'grade'; readonly grade: Grade }
  | { readonly kind: 'listed'; readonly year: number; readonly month?: number }
  | { readonly kind: 'field'; readonly name: string; readonly value: string };

/** Which of a record's texts to look in. `textsOf` says what each holds. */
export type TextField = 'any' | 'title' | 'what' | 'type' | 'place' | 'who';

/** Every word, any word, or the words as a phrase within one value. */
export type TextMatch = 'ALL' | 'ANY' | 'EXACT';

export interface TextCriterion {
  readonly kind: 'text';
  readonly field: TextField;
  readonly match: TextMatch;
  /** As typed, punctuation and all. */
  readonly text: string;
  /**
   * Looks here instead of in `field`: in the summary and description, or in the original document. Only the toolkit's
   * servers ask this, so no adapter meets it.
   */
  readonly source?: 'account' | 'original';
}

/** A county, district or parish by its whole name: Somerset is not North Somerset. */
export interface AdminCriterion {
  readonly kind: 'admin';
  readonly level: 'COUNTY' | 'DISTRICT' | 'PARISH';
  readonly name: string;
  /** Decides for a record that names no place at this level. */
  readonly boundary?: Shape;
}

export interface AreaCriterion {
  readonly kind: 'area';
  readonly shape: Shape;
  readonly relation: 'OVERLAPS' | 'WITHIN' | 'DOES_NOT_OVERLAP';
}

export interface TermName {
  /** Absent for a label that no loaded thesaurus gives a FISH uid. */
  readonly uid?: string;
  readonly label: string;
}

/** Matches a record with a type whose whole label is one of `expanded`. */
export interface TermsCriterion {
  readonly kind: 'terms';
  /** The terms that were asked for. */
  readonly terms: readonly TermName[];
  /** Those terms, all their narrower terms, and the synonyms of each. */
  readonly expanded: readonly TermName[];
}

export interface YearsCriterion extends SoughtYears {
  readonly kind: 'years';
  readonly relation: 'OVERLAPS' | 'WITHIN';
}

export interface DateCriterion {
  readonly kind: 'date';
  readonly target: 'COVERAGE' | 'LAST_REVISION' | 'INGEST' | 'METADATA_UPDATE';
  readonly operator: 'EQUALS' | 'DOES_NOT_EQUAL' | 'BEFORE' | 'ON_OR_BEFORE' | 'AFTER' | 'ON_OR_AFTER';
  readonly date: IsoDate;
  /**
   * With AFTER or ON_OR_AFTER, the last day of a range: the same run of days must have begun by then. Two criteria
   * could not say so, as each might be met by a different run. A search also gives the range's end as a criterion of
   * its own, which is the one that an adapter sends.
   */
  readonly until?: IsoDate;
}

/** The query with no criteria, which every record matches. */
export const EVERYTHING: Query = { kind: 'and', parts: [] };

export function isEverything(query: Query): boolean {
  return query.kind === 'and' && query.parts.length === 0;
}

export function isCriterion(query: Query): query is Criterion {
  return query.kind !== 'and' && query.kind !== 'or' && query.kind !== 'not';
}

/** The parts that must all hold: the query itself, unless it is an AND. */
export function conjunctsOf(query: Query): readonly Query[] {
  return query.kind === 'and' ? query.parts : [query];
}

/** Every criterion in the tree, negated or not. */
export function criteriaOf(query: Query): Criterion[] {
  if (isCriterion(query)) return [query];
  return query.kind === 'not' ? [query.part] : query.parts.flatMap(criteriaOf);
}
