// Finds the records in other providers that describe the same thing as a given record. A shared national
// number (number-index.ts) is tried first. Failing that, nearby records (site-index.ts) are compared by
// position and name (likeness.ts). group-rows.ts turns the links into groups for `collapse`.
import type { Rows } from '../rows.ts';
import { likeness, nameOverlap, type Likeness } from './likeness.ts';
import { NumberIndex } from './number-index.ts';
import { SiteIndex } from './site-index.ts';
import { metresBetween } from '../../../core/table/site.ts';

/** How far the likeliest of a provider's records must lead the next, for it to be more than a guess. */
const MARGIN = 0.08;
/** Among more neighbours than this, a position singles nothing out. */
const MAX_NEIGHBOURS = 2000;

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

  private constructor(rows: Rows, numbers: NumberIndex, sites: SiteIndex) {
    this.#rows = rows;
    this.#numbers = numbers;
    this.#sites = sites;
  }

  static async over(rows: Rows): Promise<Linker> {
    return new Linker(rows, await NumberIndex.over(rows), await SiteIndex.over(rows));
  }

  /** A row's links to other providers, or to those from `firstProvider` on. */
  linksOf(row: number, firstProvider = 0): Link[] {
    const rows = this.#rows;
    const own = rows.provider(row);
    // A shared number is the best evidence, so a provider that is linked by one is not searched further.
    const byNumber = this.#numbers.sharing(row).filter((link) => rows.provider(link.row) >= firstProvider);
    const settled = [own, ...byNumber.map((link) => rows.provider(link.row))];
    // From each other provider, take the likeliest record. Drop it if a number already links it to this row's
    // provider, or if it would not choose this row in return.
    const byLikeness = this.#likeliest(row, (each) => each >= firstProvider && !settled.includes(each))
      .filter((other) => !this.#numbers.sharing(other).some((link) => rows.provider(link.row) === own))
      .filter((other) => this.#likeliest(other, (each) => each === own).includes(row));
    return [...byNumber, ...byLikeness.map((other) => ({ row: other }))].sort((a, b) => a.row - b.row);
  }

  /** Why two records are linked, in words fit for an end user. */
  reasonFor(row: number, { row: other, number, stated }: Link): string {
    if (number && stated) return `Both have the national identifier ${number}.`;
    const a = this.#rows.entry(row);
    const b = this.#rows.entry(other);
    const names = nameOverlap(a, b) === 1 ? 'The same name' : 'A similar name';
    const doubt = Math.round((a.site?.doubt ?? 0) + (b.site?.doubt ?? 0));
    const apart =
      a.site && b.site ? `, and positions ${Math.round(metresBetween(a.site, b.site))} m apart` : '';
    const allowing = apart && doubt > NOTABLE_DOUBT ? ` (good to ${doubt} m)` : '';
    const reference = number ? `, with a shared reference that reads as ${number}` : '';
    return `${names}${apart}${allowing}${reference}.`;
  }

  /** From each provider that is wanted, the one record that is clearly most like a row, if there is one. */
  #likeliest(row: number, isWanted: (provider: number) => boolean): number[] {
    const rows = this.#rows;
    const entry = rows.entry(row);
    // Gather the nearby rows by provider.
    const byProvider = new Map<number, number[]>();
    for (const other of this.#sites.around(row, isWanted)) {
      const provider = rows.provider(other);
      const neighbours = byProvider.get(provider);
      if (neighbours) neighbours.push(other);
      else byProvider.set(provider, [other]);
    }

    // Score each provider's rows, and choose the best only if it is good enough and clearly ahead of the
    // next.
    const chosen = [];
    for (const neighbours of byProvider.values()) {
      if (neighbours.length > MAX_NEIGHBOURS) continue;
      const candidates: Candidate[] = [];
      for (const other of neighbours) {
        const found = likeness(entry, rows.entry(other));
        if (found) candidates.push({ row: other, score: found.score, enough: found.enough });
      }
      const [best, next] = candidates.sort((a, b) => b.score - a.score);
      if (best?.enough && (!next || best.score - next.score >= MARGIN)) chosen.push(best.row);
    }
    return chosen;
  }
}
