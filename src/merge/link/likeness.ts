import { LRUCache } from 'lru-cache';
import type { Entry } from '../entry.ts';
import { compareNames } from './compare-names.ts';
import { CLUSTERED, COMMONPLACE, EXTENSIVE } from './name-words.ts';
import { areListedApart } from './national-numbers.ts';
import { readName, type Name } from './read-name.ts';
import { gapBetween, metresBetween } from './site.ts';

/** How many metres apart, beyond their doubt, two records of one thing may be. */
const REACH = { clustered: 20, usual: 75, extensive: 250 };
export const MAX_REACH = REACH.extensive;

/** How alike names must be: at the very same spot, where positions only allow it, and at the limit of reach. */
const NEEDED = { onTheSpot: 0.4, near: 0.65, atReach: 0.9 };
const SPOT_METRES = 5;
/** Within a vaguer position than this there is room for many things of one kind. */
const VAGUE_METRES = 200;

const names = new LRUCache<string, Name>({ max: 4096, memoMethod: readName });

export interface Likeness {
  /** Higher is likelier. */
  readonly score: number;
  /** Enough for a link. One that falls a little short is still a reason to doubt another. */
  readonly enough: boolean;
}

/** How far position and name together say that two records are of one thing. Undefined if they say not. */
export function likeness(a: Entry, b: Entry): Likeness | undefined {
  if (!a.site || !b.site || areListedApart(a.numbers, b.numbers)) return undefined;
  const gap = gapBetween(a.site, b.site);
  if (gap > MAX_REACH) return undefined;
  const [first, second] = [names.memo(a.title), names.memo(b.title)];
  const reach = Math.min(reachOf(first), reachOf(second));
  const alike = gap > reach ? 0 : compareNames(first, second);
  if (alike === 0) return undefined;

  const metres = metresBetween(a.site, b.site);
  const doubt = a.site.doubt + b.site.doubt;
  const onTheSpot = metres <= SPOT_METRES && doubt <= 4 * SPOT_METRES;
  const strain = doubt > VAGUE_METRES ? 1 : gap / reach;
  const needed = onTheSpot ? NEEDED.onTheSpot : NEEDED.near + (NEEDED.atReach - NEEDED.near) * strain;
  const isNamed = first.words.some((word) => !COMMONPLACE.has(word) && second.words.includes(word));
  // "Bowl barrow" names nothing, so only the position can say which is meant.
  const isPinned = alike >= NEEDED.near && gap <= REACH.clustered && doubt <= VAGUE_METRES;
  return {
    score: alike - 0.25 * Math.sqrt(gap / reach) - (0.05 * metres) / (doubt + reach),
    enough: alike >= needed && (isNamed || isPinned),
  };
}

/**
 * Whether two records bear out a reference that they share, and that looks national but may be local:
 * nothing tells them apart, and their names have much in common.
 */
export function bearOut(a: Entry, b: Entry): boolean {
  const alike = nameLikeness(a, b);
  if (!a.site || !b.site) return alike >= NEEDED.atReach;
  return alike >= NEEDED.onTheSpot && gapBetween(a.site, b.site) <= MAX_REACH;
}

export function nameLikeness(a: Entry, b: Entry): number {
  return compareNames(names.memo(a.title), names.memo(b.title));
}

function reachOf({ subject }: Name): number {
  if (subject.some((word) => CLUSTERED.has(word))) return REACH.clustered;
  return subject.some((word) => EXTENSIVE.has(word)) ? REACH.extensive : REACH.usual;
}
