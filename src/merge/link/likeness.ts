// Weighs the positions and names of two records, to say how likely it is that they describe one thing. Three
// distances are used: a site's doubt is how far out its position may be, the gap is the distance that the two
// doubts do not explain, and the reach is the largest gap allowed for that kind of thing.
import { LRUCache } from 'lru-cache';
import type { Label } from '../../../core/table/record-table.ts';
import { compareNames, type Comparison } from './compare-names.ts';
import { CLUSTERED, EXTENSIVE } from './name-words.ts';
import { areListedApart } from '../../../core/table/national-numbers.ts';
import { isBearing, isDistinctive, isNumber, readName, type Name } from './read-name.ts';
import { gapBetween, metresBetween, type Site } from '../../../core/table/site.ts';

/** How many metres apart, beyond their doubt, two records of one thing may be. */
const REACH = { clustered: 20, usual: 60, extensive: 250 };
export const MAX_REACH = REACH.extensive;

/** How far names must overlap: where the positions agree, and at the limit of reach. */
const NEEDED = { near: 0.65, atReach: 0.9 };
/** Two exact positions this close are seldom so by chance, and the names need only have something in common. */
const SPOT_METRES = 3;
/** Within this there is room for many things of one kind. */
const VAGUE_METRES = 200;

/** What a score loses for a gap as long as the reach, and for plain distance, which only settles near ties. */
const GAP_PENALTY = 0.25;
const DISTANCE_PENALTY = 0.05;

const names = new LRUCache<string, Name>({ max: 4096, memoMethod: readName });

/** All that linking reads of a record. */
export interface Subject extends Label {
  readonly site: Site | undefined;
}

export interface Likeness {
  /** Higher is likelier. */
  readonly score: number;
  /** Enough for a link. One that falls a little short is still a reason to doubt another. */
  readonly enough: boolean;
}

/** How far position and name together say that two records are of one thing. Undefined if they say not. */
export function likeness(a: Subject, b: Subject): Likeness | undefined {
  // Rule out what can be ruled out cheaply, because comparing names is the costly step.
  if (!a.site || !b.site || areListedApart(a.numbers, b.numbers)) return undefined;
  const gap = gapBetween(a.site, b.site);
  if (gap > MAX_REACH) return undefined;
  const reachOfBoth = (sameWording: boolean): number =>
    Math.min(reachOf(names.memo(a.title), sameWording), reachOf(names.memo(b.title), sameWording));
  const comparison = gap > reachOfBoth(true) ? undefined : compareTitles(a, b);
  if (!comparison) return undefined;

  // Names that seem to differ are forgiven only when the positions all but coincide.
  const { overlap, shareAName, differ } = comparison;
  const reach = reachOfBoth(overlap === 1);
  const metres = metresBetween(a.site, b.site);
  const doubt = a.site.doubt + b.site.doubt;
  const onTheSpot = metres <= SPOT_METRES && Math.min(a.site.doubt, b.site.doubt) <= SPOT_METRES;
  if (gap > reach || (differ && !onTheSpot)) return undefined;

  // The further apart the two are, the more closely their names must agree.
  const strain = metres > VAGUE_METRES ? 1 : gap / reach;
  const agree = overlap >= NEEDED.near + (NEEDED.atReach - NEEDED.near) * strain;
  // "Bowl barrow" names nothing, so only a close position can say which is meant.
  const isPinned = gap <= REACH.clustered && doubt <= VAGUE_METRES;
  // A shared proper name says which is meant, unless the positions are vague and the name could be that of
  // any in a group, as "Bowl barrow on Oakley Down" could.
  const isNamed =
    shareAName && (doubt <= VAGUE_METRES || ![a, b].some(({ title }) => isOneOfMany(names.memo(title))));
  return {
    score: overlap - GAP_PENALTY * Math.sqrt(gap / reach) - (DISTANCE_PENALTY * metres) / (doubt + reach),
    enough: onTheSpot ? shareAName || !differ : agree && (isNamed || isPinned),
  };
}

/** Whether two records bear out a reference that they share, and that looks national but may be local. */
export function bearOut(a: Subject, b: Subject): boolean {
  const comparison = compareTitles(a, b);
  if (!comparison?.shareAName) return false;
  return a.site && b.site ? gapBetween(a.site, b.site) <= MAX_REACH : comparison.overlap >= NEEDED.atReach;
}

export function nameOverlap(a: Label, b: Label): number {
  return compareTitles(a, b)?.overlap ?? 0;
}

/** Always the same way round, so that a link holds from both ends. */
function compareTitles(a: Label, b: Label): Comparison | undefined {
  return a.title > b.title ? compareTitles(b, a) : compareNames(names.memo(a.title), names.memo(b.title));
}

function isOneOfMany({ subject, whereabouts }: Name): boolean {
  return (
    subject.some((word) => CLUSTERED.has(word)) && !subject.some(isDistinctive) && !whereabouts.some(isNumber)
  );
}

function reachOf(
  { subject, whereabouts, houseNumber, isGroup, isMember }: Name,
  sameWording: boolean,
): number {
  // Identical names may lie far apart in two cases. A group has no single point, and a name with a distance
  // and bearing from a landmark identifies the thing wherever its point was put.
  const isPlaced = whereabouts.some(isNumber) && whereabouts.some(isBearing);
  if (sameWording && (isPlaced || (isGroup && !isMember))) return REACH.extensive;
  if (isMember || subject.some((word) => CLUSTERED.has(word))) return REACH.clustered;
  if (houseNumber !== undefined && !sameWording) return REACH.clustered;
  return subject.some((word) => EXTENSIVE.has(word)) ? REACH.extensive : REACH.usual;
}
