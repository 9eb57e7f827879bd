import { LRUCache } from 'lru-cache';
import { padded } from '../../../core/geo/box.ts';
import { squareOf, type Site } from '../../../core/table/site.ts';
import type { Rows } from '../rows.ts';
import { MAX_REACH } from './likeness.ts';

/** A point that more matches than this share is a parish's or a square's, and not their own. */
const MAX_AT_ONE_POINT = 200;
/** Among more neighbours than this, a position singles nothing out. */
const MAX_NEIGHBOURS = 2000;
/** So many crowded places are remembered, since every record in such a crowd asks about the same place. */
const REMEMBERED = 256;

/** Finds a provider's records that lie within reach of a site. */
export class SiteIndex {
  readonly #rows: Rows;
  readonly #crowded = new LRUCache<string, readonly number[]>({ max: REMEMBERED });

  constructor(rows: Rows) {
    this.#rows = rows;
  }

  around(site: Site, provider: number): readonly number[] {
    const key = this.#crowded.size > 0 ? keyOf(site, provider) : '';
    const known = this.#crowded.get(key);
    if (known) return known;

    const inTable = this.#rows.parts[provider]?.table.rowsNear(padded(squareOf(site), MAX_REACH)) ?? [];
    const near = this.#rows.among(provider, inTable);
    if (inTable.length <= MAX_AT_ONE_POINT) return near;
    const apart = this.#withoutPiles(near);
    const usable = apart.length > MAX_NEIGHBOURS ? [] : apart;
    this.#crowded.set(keyOf(site, provider), usable);
    return usable;
  }

  /** Whether too many matches, of all the providers together, share a site's point. */
  isInPile(site: Site): boolean {
    const rows = this.#rows;
    const point = squareOf({ x: site.x, y: site.y, doubt: 1 });
    const near = rows.parts.flatMap(({ table }, provider) => rows.among(provider, table.rowsNear(point)));
    if (near.length <= MAX_AT_ONE_POINT) return false;
    return near.filter((row) => positionKey(rows.site(row)) === positionKey(site)).length > MAX_AT_ONE_POINT;
  }

  /** Leaves out the rows at any point that too many share for one of them to be linked by position. */
  #withoutPiles(rows: readonly number[]): number[] {
    const points = rows.map((row) => positionKey(this.#rows.site(row)));
    const counts = new Map<number, number>();
    for (const point of points) counts.set(point, (counts.get(point) ?? 0) + 1);
    return rows.filter((_, at) => (counts.get(points[at] ?? 0) ?? 0) <= MAX_AT_ONE_POINT);
  }
}

function keyOf({ x, y, doubt }: Site, provider: number): string {
  return `${provider} ${x} ${y} ${doubt}`;
}

/** One number for a position, to the metre. No northing reaches 2 ** 23, so two positions never share one. */
function positionKey(site: Site | undefined): number {
  return site ? Math.round(site.x) * 2 ** 23 + Math.round(site.y) : NaN;
}
