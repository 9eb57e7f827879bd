// Finds the records in other providers that describe the same thing as a given record. A shared national
// number (number-index.ts) is tried first. Failing that, nearby records (site-index.ts) are compared by
// position and name (likeness.ts). groups.ts turns the links into groups for `collapse`.
import { LRUCache } from 'lru-cache';
import type { Rows } from '../rows.ts';
import { likeness, nameOverlap, type Likeness, type Subject } from './likeness.ts';
import { NumberIndex } from './number-index.ts';
import { SiteIndex } from './site-index.ts';
import { metresBetween } from '../../../core/table/site.ts';

/** How far the likeliest of a provider's records must lead the next, for it to be more than a guess. */
const MARGIN = 0.08;
/** A link is tried from both ends, so what was read and found for so many recent rows is kept. */
const REMEMBERED = 2048;

/** A reason mentions the doubt in two positions only when it is more than this many metres. */
const NOTABLE_DOUBT = 20;

export interface Link {
  readonly row: number;
  /** The national number that the two share, and whether both state that it is one. */
  readonly number?: string;
  readonly stated?: boolean;
}

interface Candidate extends Likeness {
  readonly row: number;
}

/** Links records of the same thing across providers. If one is linked to another, the other is linked to it. */
export class Linker {
  readonly #rows: Rows;
  readonly #numbers: NumberIndex;
  readonly #sites: SiteIndex;
  readonly #subjects = new LRUCache<number, Subject>({
    max: REMEMBERED,
    memoMethod: (row) => {
      const { uid, title, numbers } = this.#rows.label(row);
      return { uid, title, numbers, site: this.#rows.site(row) };
    },
  });
  /** What `likeliest` gave, by row and provider. */
  readonly #choices = new LRUCache<number, { readonly row: number | undefined }>({ max: REMEMBERED });

  constructor(rows: Rows) {
    this.#rows = rows;
    this.#numbers = new NumberIndex(rows, (row) => this.#subjects.memo(row));
    this.#sites = new SiteIndex(rows);
  }

  /** A row's links to other providers, in ascending order. */
  linksOf(row: number): Link[] {
    const rows = this.#rows;
    const own = rows.provider(row);
    const links: Link[] = this.#numbers.sharing(row);
    for (const [provider, part] of rows.parts.entries()) {
      // A shared number is the best evidence, so a provider that is linked by one is not searched further.
      const isSettled = provider === own || links.some((link) => rows.provider(link.row) === provider);
      const other = isSettled || part.rows.length === 0 ? undefined : this.#likeliest(row, provider);
      if (other === undefined) continue;
      // The likeliest is dropped if a number links it to this row's provider, or if it would choose another row.
      const isTaken = this.#numbers.sharing(other).some((link) => rows.provider(link.row) === own);
      if (!isTaken && this.#likeliest(other, own) === row) links.push({ row: other });
    }
    return links.sort((a, b) => a.row - b.row);
  }

  /** Why two records are linked, in words fit for an end user. */
  reasonFor(row: number, { row: other, number, stated }: Link): string {
    if (number && stated) return `Both have the national identifier ${number}.`;
    const a = this.#subjects.memo(row);
    const b = this.#subjects.memo(other);
    const names = nameOverlap(a, b) === 1 ? 'The same name' : 'A similar name';
    const doubt = Math.round((a.site?.doubt ?? 0) + (b.site?.doubt ?? 0));
    const apart =
      a.site && b.site ? `, and positions ${Math.round(metresBetween(a.site, b.site))} m apart` : '';
    const allowing = apart && doubt > NOTABLE_DOUBT ? ` (good to ${doubt} m)` : '';
    const reference = number ? `, with a shared reference that reads as ${number}` : '';
    return `${names}${apart}${allowing}${reference}.`;
  }

  /** The one record of a provider that is clearly most like a row, if there is one. */
  #likeliest(row: number, provider: number): number | undefined {
    const key = row * this.#rows.parts.length + provider;
    const choice = this.#choices.get(key) ?? { row: this.#choose(this.#subjects.memo(row), provider) };
    this.#choices.set(key, choice);
    return choice.row;
  }

  /** Scores the neighbours, and chooses the best only if it is good enough and clearly ahead of the next. */
  #choose(subject: Subject, provider: number): number | undefined {
    if (!subject.site || !subject.title) return undefined;
    const candidates: Candidate[] = [];
    for (const row of this.#sites.around(subject.site, provider)) {
      const neighbour = this.#subjects.memo(row);
      const found = neighbour.title ? likeness(subject, neighbour) : undefined;
      if (found) candidates.push({ row, score: found.score, enough: found.enough });
    }
    const [best, next] = candidates.sort((a, b) => b.score - a.score);
    const isClear = best?.enough && (!next || best.score - next.score >= MARGIN);
    return isClear && !this.#sites.isInPile(subject.site) ? best.row : undefined;
  }
}
