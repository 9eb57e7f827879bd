import { InputError, quote } from '../input-error.ts';
import type { TermName, TermsCriterion } from '../query/query.ts';
import { didYouMean } from '../text/did-you-mean.ts';
import { fold, tidy } from '../text/words.ts';
import { builtInTerms, isBuiltIn } from './built-in-terms.ts';
import { ListMap } from './list-map.ts';
import type { Term, TermEntry, ThesaurusName } from './term.ts';
import { typeAhead } from './type-ahead.ts';

export interface TermSearch {
  readonly thesaurus?: ThesaurusName;
  readonly startsWith?: string;
  /** A uid or a label. */
  readonly broader?: string;
  readonly first: number;
}

/** The loaded thesauri. Each that no file supplies is the built-in one. */
export class Thesaurus {
  readonly #terms = new Map<string, Term>();
  readonly #byUid = new ListMap<string, Term>();
  readonly #byLabel = new ListMap<string, Term>();
  readonly #bySynonym = new ListMap<string, Term>();
  readonly #synonyms = new ListMap<Term, TermName>();
  readonly #broader = new ListMap<Term, Term>();
  readonly #narrower = new ListMap<Term, Term>();

  constructor(loaded: readonly TermEntry[] = []) {
    const supplied = new Set(loaded.map(({ thesaurus }) => thesaurus));
    const entries = [...loaded, ...builtInTerms().filter(({ thesaurus }) => !supplied.has(thesaurus))];
    // Sorted once, so that every list below is in alphabetical order.
    const added = byLabel(entries).map((entry) => ({ entry, term: this.#add(entry) }));
    for (const { entry, term } of added) {
      for (const label of entry.broader) {
        const parent = this.#terms.get(keyOf(term.thesaurus, label));
        if (!parent || parent === term) continue;
        this.#broader.add(term, parent);
        this.#narrower.add(parent, term);
      }
    }
  }

  /**
   * The criterion for some terms, their narrower terms and the synonyms of each.
   * @throws InputError for an unknown term.
   */
  criterion(uidsOrLabels: readonly string[]): TermsCriterion {
    const terms = uidsOrLabels.flatMap((name) => this.#require(name));
    return this.#expand(terms, []);
  }

  /**
   * As `criterion`, but an unknown term stands for its own label: for a server, whose client may hold another
   * thesaurus. Given both a uid and a label, the label decides, as a uid may come from another edition.
   */
  lenientCriterion(names: readonly (string | TermName)[]): TermsCriterion {
    const known: Term[] = [];
    const unknown: TermName[] = [];
    for (const name of names) {
      const { uid, label } = typeof name === 'string' ? { uid: name, label: name } : name;
      const labelled = this.#labelled(label);
      const numbered = this.#byUid.at(uid?.trim() ?? '');
      const both = labelled.filter((term) => numbered.includes(term));
      const found = [both, labelled, numbered].find((terms) => terms.length > 0);
      if (found) known.push(...found);
      else unknown.push({ label: tidy(label) });
    }
    return this.#expand(known, unknown);
  }

  /** The preferred terms that a uid, label or synonym stands for. A word may be in several thesauri. */
  find(uidOrLabel: string): readonly Term[] {
    return this.#byUid.get(uidOrLabel.trim()) ?? this.#labelled(uidOrLabel);
  }

  /**
   * With neither `startsWith` nor `broader`, the top terms. A synonym leads to its preferred term.
   * @throws InputError when `broader` is unknown.
   */
  search({ thesaurus, startsWith = '', broader, first }: TermSearch): Term[] {
    const below = broader === undefined ? undefined : this.#require(broader).flatMap((t) => this.narrower(t));
    const found =
      startsWith.trim() === ''
        ? (below ?? [...this.#terms.values()].filter((term) => !this.#broader.has(term)))
        : typeAhead(startsWith, [...this.#byLabel, ...this.#bySynonym]).filter(
            (term) => below?.includes(term) ?? true,
          );
    return [...new Set(found)]
      .filter((term) => term.thesaurus === (thesaurus ?? term.thesaurus))
      .slice(0, first);
  }

  broader(term: Term): readonly Term[] {
    return this.#broader.at(this.#own(term));
  }

  narrower(term: Term): readonly Term[] {
    return this.#narrower.at(this.#own(term));
  }

  #add({ uid, label, thesaurus, note, synonyms = [], aliases = [] }: TermEntry): Term {
    const key = keyOf(thesaurus, label);
    const term = this.#terms.get(key) ?? { uid, label, thesaurus, note };
    this.#terms.set(key, term);
    this.#byLabel.add(fold(label), term);
    for (const id of [uid, ...aliases]) this.#byUid.add(id, term);
    for (const synonym of synonyms) {
      this.#synonyms.add(term, synonym);
      this.#bySynonym.add(fold(synonym.label), term);
      if (synonym.uid !== undefined) this.#byUid.add(synonym.uid, term);
    }
    return term;
  }

  #own(term: Term): Term {
    return this.#terms.get(keyOf(term.thesaurus, term.label)) ?? term;
  }

  #labelled(label: string): readonly Term[] {
    return this.#byLabel.get(fold(label)) ?? this.#bySynonym.at(fold(label));
  }

  #require(name: string): readonly Term[] {
    const found = this.find(name);
    if (found.length > 0) return found;
    const terms = [...this.#terms.values()];
    const labels = [...terms, ...[...this.#synonyms.values()].flat()].map(({ label }) => label);
    const hint = terms.every(isBuiltIn)
      ? 'Only the small built-in thesaurus is loaded: search with what.specificType instead, or load the ' +
        'official FISH thesauri with --vocab (see docs/vocabularies.md).'
      : 'To search for a type that no thesaurus has, use what.specificType.';
    throw new InputError(
      'UNKNOWN_TERM',
      `There is no term ${quote(name)}.${didYouMean(name, labels)} ${hint}`,
    );
  }

  #expand(terms: readonly Term[], unknown: readonly TermName[]): TermsCriterion {
    // A set's iterator visits what is added meanwhile, and never twice, so a loop in a file does no harm.
    const reached = new Set(terms);
    for (const term of reached) for (const child of this.#narrower.at(term)) reached.add(child);
    const synonyms = [...reached].flatMap((term) => this.#synonyms.at(term));
    return {
      kind: 'terms',
      terms: canonical([...terms.map(nameOf), ...unknown]),
      expanded: canonical([...[...reached].map(nameOf), ...synonyms, ...unknown]),
    };
  }
}

function keyOf(thesaurus: ThesaurusName, label: string): string {
  return `${thesaurus} ${fold(label)}`;
}

/** Providers know only FISH's uids, which are numbers. */
function nameOf({ uid, label }: Term): TermName {
  return /^\d+$/.test(uid) ? { uid, label } : { label };
}

/** Sorted, with the first of each label. */
function canonical(names: readonly TermName[]): TermName[] {
  const distinct = new Map<string, TermName>();
  for (const name of names) if (!distinct.has(fold(name.label))) distinct.set(fold(name.label), name);
  return byLabel([...distinct.values()]);
}

function byLabel<T extends TermName>(names: readonly T[]): T[] {
  return names
    .map((name) => ({ name, key: fold(name.label) }))
    .sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key))
    .map(({ name }) => name);
}
