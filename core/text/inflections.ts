import pluralize from 'pluralize';

// Latin and Welsh plurals that archaeologists use and that the library does not know.
for (const [singular, plural] of [
  ['tumulus', 'tumuli'],
  ['mausoleum', 'mausolea'],
  ['oppidum', 'oppida'],
  ['mansio', 'mansiones'],
  ['vicus', 'vici'],
  ['hafod', 'hafodau'],
] as const) {
  pluralize.addIrregularRule(singular, plural);
}

/** A name in lower case with its last word in the singular and in the plural: "round barrow", "round barrows". */
export function singularAndPlural(name: string): string[] {
  const lower = name.toLowerCase();
  const lastWord = /\p{L}+$/u;
  const singular = lower.replace(lastWord, (word) => pluralize.singular(word));
  const plural = singular.replace(lastWord, (word) => pluralize.plural(word));
  return [...new Set([lower, singular, plural])];
}
