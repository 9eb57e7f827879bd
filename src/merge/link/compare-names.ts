// Compares two titles that read-name.ts has taken apart. Neighbouring monuments often share most of their
// words, so it looks for words that tell them apart before it measures what they share.
import { distance } from 'fastest-levenshtein';
import { CONTRASTS, DEPENDANTS, EXTENSIVE, NAMESAKES } from './name-words.ts';
import { isBearing, isDistinctive, isNumber, type Name } from './read-name.ts';

export interface Comparison {
  /** How much of their wording they share, from 0 to 1. */
  readonly overlap: number;
  /** They share a word that few names have. */
  readonly shareAName: boolean;
  /** They seem to describe different things, though two people might describe one thing so. */
  readonly differ: boolean;
}

/** The fewest words that a title cut short must keep, to be taken for the start of another. */
const SHORTEST_CUT = 3;
/** In a word this long, one letter's difference is a matter of spelling: Swithin and Swithun. */
const SHORTEST_MISSPELT = 7;
/** In a word this long, so is any difference that leaves the consonants: Conwy and Conway. */
const SHORTEST_RESPELT = 6;
const COMMONPLACE_WEIGHT = 0.4;

/**
 * One provider may add an address or drop a description. So how much of the shorter name lies in the longer
 * counts for more than how much of the longer lies in the shorter.
 */
const OVERLAP_WEIGHT = { shorter: 0.7, longer: 0.3 };

/** The kinds of word that tell neighbours apart, when each name has a different word of the same kind. */
const TELLING: readonly ((word: string) => boolean)[] = [
  isNumber,
  isBearing,
  // "Barrow B" and "Barrow C".
  (word) => word.length === 1 && !isNumber(word) && !isBearing(word),
  ...CONTRASTS.map((set) => (word: string) => set.has(word)),
];

/** Undefined for names that have nothing in common, or that tell two things apart however much they share. */
export function compareNames(a: Name, b: Name): Comparison | undefined {
  // Find the words that each name has and the other lacks.
  const areSpeltAlike = a.letters === b.letters;
  const onlyA = areSpeltAlike ? [] : lacking(a.words, b.words);
  const onlyB = areSpeltAlike ? [] : lacking(b.words, a.words);

  // Stop if they share no word, if one is named after the other, or if their subjects contradict each other.
  if (onlyA.length === a.words.length || dependsOn(a, b) || dependsOn(b, a)) return undefined;
  const isCut = isStartOf(a, b) || isStartOf(b, a);
  const ownSubject = (name: Name, own: readonly string[]): string[] =>
    name.subject.filter((word) => own.includes(word));
  const subjectA = ownSubject(a, onlyA);
  const subjectB = ownSubject(b, onlyB);
  if (!isCut && contradict(subjectA, subjectB)) return undefined;

  // Look for weaker signs of two different things. They are decisive when both names use the same landmark.
  const areAddresses = a.houseNumber !== undefined && b.houseNumber !== undefined;
  const conflict =
    !isCut &&
    // "200m north of" and "250m north of".
    (contradict(onlyA, onlyB) ||
      // "Tomb of Ann Lee" and "Tomb of Mary Lee".
      (subjectA.some(isDistinctive) && subjectB.some(isDistinctive)) ||
      // "12 High Street" and "12 Church Street".
      (areAddresses && subjectA.length > 0 && subjectB.length > 0) ||
      // "Dilston Castle" and "Dilston Chapel".
      (onlyA.includes(a.head.at(-1) ?? '') && onlyB.includes(b.head.at(-1) ?? '')));
  if (conflict && haveOneLandmark(a, b)) return undefined;

  // Measure the shared wording, in which a distinctive word weighs more than a commonplace one.
  const weightA = weightOf(a.words);
  const weightB = weightOf(b.words);
  const shared = Math.min(weightA - weightOf(onlyA), weightB - weightOf(onlyB));
  const ofShorter = isCut ? 1 : shared / Math.min(weightA, weightB);
  const ofLonger = shared / Math.max(weightA, weightB);
  const haveSameWords = onlyA.length + onlyB.length === 0;
  return {
    overlap: haveSameWords ? 1 : OVERLAP_WEIGHT.shorter * ofShorter + OVERLAP_WEIGHT.longer * ofLonger,
    shareAName: a.words.some((word) => isDistinctive(word) && !onlyA.includes(word)),
    differ:
      conflict ||
      (onlyA.length > 0 && lacking(a.subject, b.subject).length === a.subject.length) ||
      isNamedFor(a, b) ||
      isNamedFor(b, a),
  };
}

/** Those of some words that are not among the others, in any spelling. */
function lacking(some: readonly string[], others: readonly string[]): string[] {
  return some.filter((word) => !others.includes(word) && !others.some((other) => isMisspelling(word, other)));
}

function isMisspelling(a: string, b: string): boolean {
  const longest = Math.max(a.length, b.length);
  if (a[0] !== b[0] || longest < SHORTEST_RESPELT || Math.abs(a.length - b.length) > 2 || isNumber(a))
    return false;
  const letters = distance(a, b);
  if (letters === 1 && longest >= SHORTEST_MISSPELT) return true;
  return letters <= longest / 4 && consonantsOf(a) === consonantsOf(b);
}

/** As they sound: Caernarfon and Carnarvon, Berkhamsted and Berkhampstead. */
function consonantsOf(word: string): string {
  return word
    .replace(/ph|v/g, 'f')
    .replace(/[aeiou]|(?<=m)p/g, '')
    .replace(/(.)\1/g, '$1');
}

function weightOf(words: readonly string[]): number {
  return words.reduce((sum, word) => sum + (isDistinctive(word) ? 1 : COMMONPLACE_WEIGHT), 0);
}

/**
 * Whether the first name is the second cut short. The cut may fall inside a bearing, leaving "south" of
 * "south west".
 */
function isStartOf({ words: start }: Name, { words: whole }: Name): boolean {
  const last = start.length - 1;
  return (
    start.length >= SHORTEST_CUT &&
    start.every(
      (word, at) => whole[at] === word || (at === last && isBearing(word) && whole[at]?.startsWith(word)),
    )
  );
}

/** Each has a number, bearing or the like of its own: 12 and 14 High Street, or the north and south lodges. */
function contradict(some: readonly string[], others: readonly string[]): boolean {
  return TELLING.some((tells) => some.some(tells) && others.some(tells));
}

/** Whether both say where they are by the same thing, so that what differs between them is meant. */
function haveOneLandmark(a: Name, b: Name): boolean {
  const [first = [], second = []] = [a, b].map(({ whereabouts }) =>
    whereabouts.filter((word) => !isNumber(word) && !isBearing(word)),
  );
  const areNested = lacking(first, second).length === 0 || lacking(second, first).length === 0;
  return areNested && (first.length === 0) === (second.length === 0);
}

/** "12 High Street" is not the street, nor "Dover Castle Inn" the castle. */
function isNamedFor({ houseNumber, head, words }: Name, other: Name): boolean {
  if (houseNumber !== undefined)
    return !other.words.some(isNumber) && lacking(other.words, words).length === 0;
  const kind = other.head.at(-1) ?? '';
  return EXTENSIVE.has(kind) && head.some((word, at) => head[at - 1] === kind && NAMESAKES.has(word));
}

/** "Manor House Stables" and "Wash house behind Manor House" take their names from Manor House, and are not it. */
function dependsOn(name: Name, other: Name): boolean {
  const isDependant = (word = ''): boolean => DEPENDANTS.has(word);
  const isAnnexe =
    isDependant(name.head.at(-1)) &&
    !name.subject.some((word) => isDependant(word) && other.subject.includes(word));
  const standsBy =
    lacking(other.subject, name.whereabouts).length === 0 && lacking(other.subject, name.subject).length > 0;
  return isAnnexe || standsBy;
}
