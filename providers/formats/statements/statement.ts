/**
 * One named value of a record. Dublin Core, GRS-1, SUTRS and MARC are each a list of these,
 * so each of those formats only has to get its values in and out.
 */
export interface Statement {
  /** A Dublin Core element or term, such as "title" or "spatial", or a provider's own name for a field. */
  readonly name: string;
  /** What narrows the name: the kind of a place, or the register of an identifier. */
  readonly scheme?: string;
  readonly value: string;
}

/** A statement's name and scheme as one label, for formats that have no attributes: "spatial (county)". */
export function labelOf({ name, scheme }: Statement): string {
  return scheme === undefined ? name : `${name} (${scheme})`;
}

/** The reverse of `labelOf`. Also reads "dc:title" and "DC.Coverage.temporal". */
export function labelled(label: string, value: string): Statement {
  const bare = label.replace(/^(dc|dct|dcterms)[:.]/i, '');
  const match = /^(\w+) \((.+)\)$/.exec(bare) ?? /^(coverage|date)\.(\w+)$/i.exec(bare);
  return { name: match?.[1] ?? bare, scheme: match?.[2], value };
}
