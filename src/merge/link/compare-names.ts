import { CONTRASTS, DEPENDANTS } from './name-words.ts';
import { isBearing, isNumber, weightOf, type Name } from './read-name.ts';

/** The fewest words that a title cut short must keep, to be taken for the start of another. */
const SHORTEST_CUT = 3;

const TELLING: readonly ((word: string) => boolean)[] = [
  isNumber,
  isBearing,
  // "Barrow A" and "Barrow B".
  (word) => word.length === 1 && !isNumber(word) && !isBearing(word),
  ...CONTRASTS.map((set) => (word: string) => set.has(word)),
];

/** How alike two names are, from 0 to 1. It is 0 for names that tell two things apart, however much they share. */
export function compareNames(a: Name, b: Name): number {
  const shared = a.words.filter((word) => b.words.includes(word));
  if (shared.length === 0) return 0;
  const isCut = isStartOf(a, b) || isStartOf(b, a);
  if (!isCut && (contradict(a, b) || !haveOneSubject(a, b))) return 0;

  // One provider adds an address or drops a description, so it matters most that the shorter lies in the longer.
  const weight = weightOf(shared);
  const contained = isCut ? 1 : weight / Math.min(a.weight, b.weight);
  return 0.7 * contained + 0.3 * (weight / Math.max(a.weight, b.weight));
}

/** A cut may fall within "south west", or within a word. */
function isStartOf({ words: start }: Name, { words: whole }: Name): boolean {
  const last = start.length - 1;
  const begins = start.every(
    (word, at) => whole[at] === word || (at === last && !isNumber(word) && whole[at]?.startsWith(word)),
  );
  return (
    start.length >= SHORTEST_CUT &&
    begins &&
    !(whole.length === start.length + 1 && isDependant(whole.at(-1)))
  );
}

/** Each has a number, bearing or the like that the other lacks: 12 and 14 High Street, or the north and south lodges. */
function contradict(a: Name, b: Name): boolean {
  const onlyA = a.words.filter((word) => !b.words.includes(word));
  const onlyB = b.words.filter((word) => !a.words.includes(word));
  return TELLING.some((tells) => onlyA.some(tells) && onlyB.some(tells));
}

/** "Cross in the churchyard of St Mary" is about a cross, and "Church of St Mary" is not. */
function haveOneSubject(a: Name, b: Name): boolean {
  const dependsAlone = (name: Name, other: Name): boolean => {
    const own = name.subject.filter(isDependant);
    const leads = isDependant(name.subject[0]) || isDependant(name.subject.at(-1));
    return leads && !own.some((word) => other.subject.includes(word));
  };
  return a.subject.some((word) => b.subject.includes(word)) && !dependsAlone(a, b) && !dependsAlone(b, a);
}

function isDependant(word = ''): boolean {
  return DEPENDANTS.has(word);
}
