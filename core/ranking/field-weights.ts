// The arithmetic of BM25F for one record. It is shared by relevance.ts, which counts a term in a record's own
// texts, and by a catalogue, which has the counts and the lengths stored.

/** The ranked fields, by number. `names` are a record's periods, places and people. */
export const RANKED = { subject: 0, title: 1, types: 2, names: 3, account: 4 } as const;

// The subject of the title is listed as well as the whole title, so a word in the subject counts twice.
const FIELDS = [
  { weight: 8, usualCharacters: 20 },
  { weight: 8, usualCharacters: 40 },
  { weight: 3, usualCharacters: 25 },
  { weight: 1.5, usualCharacters: 50 },
  { weight: 1, usualCharacters: 300 },
] as const;

export const RANKED_FIELDS = FIELDS.length;

/** BM25's k1 and b: how soon more occurrences stop counting, and how far a long field dilutes one. */
const SATURATION = 4;
const DILUTION = 0.6;

/** A field is measured with a space at each end. */
const END_SPACES = 2;

/** Where a title stops naming its subject: "Bowl barrow 300m west of Stonehenge" is not about Stonehenge. */
const AFTER_SUBJECT = /[,:;(]| (?:\d|(?:at|in|on|near|by|to|(?:north|south|east|west) of)\b)/i;

/** The start of a title, up to where it stops naming its subject. */
export function subjectOf(title: string): string {
  const end = title.search(AFTER_SUBJECT);
  return end < 0 ? title : title.slice(0, end);
}

/** What one occurrence of a term adds to its frequency. It is less in a field that is longer than usual. */
export function occurrenceWeight(field: number, foldedLength: number): number {
  const { weight, usualCharacters } = FIELDS[field] ?? FIELDS[RANKED.account];
  return weight / (1 - DILUTION + (DILUTION * (foldedLength + END_SPACES)) / usualCharacters);
}

/** From 0 towards 1, as a term's frequency grows. */
export function strengthOf(frequency: number): number {
  return frequency / (frequency + SATURATION);
}
