import { UNIVERSAL, type BerElement, type Tag } from '../ber/element.ts';
import { constructed, integer, octets, oid } from '../ber/encode.ts';
import { externalElement, OID, writeExternal } from './apdu.ts';

/** The Bib-1 conditions that are acted on or sent here. */
export const BIB1 = {
  temporaryError: 2,
  tooManyOperators: 6,
  tooManyRecords: 12,
  outOfRange: 13,
  messageTooLarge: 16,
  recordTooLarge: 17,
  resultSetExists: 21,
  badElementSet: 25,
  resultSetDeleted: 27,
  noSuchResultSet: 30,
  unspecified: 100,
  unsupportedQueryType: 107,
  unsupportedOperator: 110,
  unsupportedAttributeType: 113,
  unsupportedUse: 114,
  unsupportedRelation: 117,
  unsupportedStructure: 118,
  unsupportedPosition: 119,
  unsupportedTruncation: 120,
  unsupportedAttributeSet: 121,
  unsupportedCompleteness: 122,
  unsupportedCombination: 123,
  malformedTerm: 125,
  unsupportedTermType: 229,
  noSuchDatabase: 235,
  unsupportedSyntax: 239,
  unsupportedRanges: 243,
  unsupportedComposition: 244,
  unsupportedRestriction: 245,
  badCredentials: 1011,
} as const;

/** A target's refusal: a Bib-1 condition, and the value or words that go with it. */
export class Diagnostic extends Error {
  override readonly name = 'Diagnostic';
  readonly condition: number;
  readonly detail: string;

  constructor(condition: number, detail: string | number = '') {
    super(`Bib-1 diagnostic ${condition}: ${detail}`);
    this.condition = condition;
    this.detail = String(detail);
  }
}

export function writeDiagnostic(tag: Tag, { condition, detail }: Diagnostic): Buffer {
  return constructed(
    tag,
    oid(UNIVERSAL.oid, OID.bib1Diagnostics),
    integer(UNIVERSAL.integer, condition),
    // Version 2 knows only the visible string.
    octets(/^[ -~]*$/.test(detail) ? UNIVERSAL.visibleString : UNIVERSAL.generalString, detail),
  );
}

/** In the diag-1 format, which is the one that a refused Init uses. */
export function writeExternalDiagnostic(tag: Tag, diagnostic: Diagnostic): Buffer {
  const entry = constructed(UNIVERSAL.sequence, constructed(1, writeDiagnostic(1, diagnostic)));
  return writeExternal(tag, OID.diagnosticFormat, { asn1: constructed(UNIVERSAL.sequence, entry) });
}

/** Reads either the default format or an EXTERNAL in the diag-1 format. */
export function readDiagnostic(element: BerElement): Diagnostic {
  const [set, condition, detail] = element.children;
  if (set && condition?.tag === UNIVERSAL.integer) {
    // Another set's numbers would be misread as Bib-1's.
    const isBib1 = set.oid() === OID.bib1Diagnostics;
    return new Diagnostic(isBib1 ? condition.integer() : BIB1.unspecified, detail?.text());
  }
  const entry = externalElement(element).inner();
  const plain = entry.find(1)?.find(1);
  // The entry holds the default format. One that wrapped another EXTERNAL could go on for ever.
  const isDefault = plain?.children[1]?.tag === UNIVERSAL.integer;
  return isDefault ? readDiagnostic(plain) : new Diagnostic(BIB1.unspecified, entry.find(2)?.text());
}
