export interface MarcField {
  readonly tag: string;
  readonly indicators: string;
  /** Each starts with its one-letter code. A control field has one, under the code "_". */
  readonly subfields: readonly string[];
}

/** A record that is not the MARC that it should be, or cannot be written as MARC. */
export class MarcError extends Error {
  override readonly name = 'MarcError';
}

export function isControlField(tag: string): boolean {
  return tag.startsWith('00');
}
