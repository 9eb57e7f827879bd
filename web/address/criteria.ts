const TEXTS = [
  'text',
  'match',
  'near',
  'range',
  'box',
  // These two come before the site, so that a link that is cut short cannot keep the site and lose them.
  'buffer',
  'crs',
  'area',
  'county',
  'district',
  'parish',
  'place',
  'grade',
  'period',
  'from',
  'to',
  'listed',
  'who',
  'ref',
] as const;

export type TextKey = (typeof TEXTS)[number];

/** A search just as the form holds it and the address writes it. `searchVariables` gives it its meaning. */
export type Criteria = Readonly<Partial<Record<TextKey, string>>> & {
  readonly terms?: readonly string[];
  /** With none, every provider. */
  readonly providers?: readonly string[];
};

export const DEFAULT_RANGE = '1000';
export const DEFAULT_BUFFER = '1000';

/** Stands for a site that an address has lost. It cannot be read as one, so the search is refused. */
const LOST_SITE = 'missing';

export function readCriteria(parameters: URLSearchParams): Criteria {
  const texts: Partial<Record<TextKey, string>> = {};
  for (const key of TEXTS) {
    const text = parameters.get(key)?.trim();
    if (text) texts[key] = text;
  }
  if (['buffer', 'crs', 'area'].some((key) => parameters.has(key))) texts.area ??= LOST_SITE;
  const list = (name: string): string[] => [...new Set(parameters.getAll(name))].filter(Boolean);
  return { ...texts, terms: list('term'), providers: list('in') };
}

export function writeCriteria(criteria: Criteria): URLSearchParams {
  const parameters = new URLSearchParams();
  for (const key of TEXTS) {
    const text = criteria[key]?.trim();
    if (text) parameters.set(key, text);
  }
  if (!parameters.has('text')) parameters.delete('match');
  if (!parameters.has('near')) parameters.delete('range');
  if (!parameters.has('area')) for (const key of ['buffer', 'crs']) parameters.delete(key);
  for (const term of criteria.terms ?? []) parameters.append('term', term);
  for (const provider of criteria.providers ?? []) parameters.append('in', provider);
  return parameters;
}

/** The same for the same search, and empty when there is nothing to search for. */
export function searchKey(criteria: Criteria): string {
  const isEmpty = writeCriteria({ ...criteria, providers: [] }).toString() === '';
  return isEmpty ? '' : writeCriteria(criteria).toString();
}
