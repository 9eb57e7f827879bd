import { BerError, UNIVERSAL, type BerElement } from '../ber/element.ts';
import { constructed, integer, octets, oid } from '../ber/encode.ts';
import { OID } from './apdu.ts';
import { BIB1, Diagnostic } from './diagnostic.ts';

export const ATTRIBUTE = {
  use: 1,
  relation: 2,
  position: 3,
  structure: 4,
  truncation: 5,
  completeness: 6,
} as const;

export interface Attribute {
  /** The attribute set's OID. Bib-1 when absent. */
  readonly set?: string;
  readonly type: number;
  readonly value: number | string;
}

export interface RpnTerm {
  readonly kind: 'term';
  readonly attributes: readonly Attribute[];
  readonly term: Buffer;
}

/** A Type-1 query. */
export type Rpn =
  | RpnTerm
  | { readonly kind: 'resultSet'; readonly name: string }
  | { readonly kind: (typeof OPERATORS)[number]; readonly left: Rpn; readonly right: Rpn };

/** Each at the place of its tag. */
const OPERATORS = ['and', 'or', 'and-not'] as const;

export function writeQuery(rpn: Rpn): Buffer {
  return constructed(1, oid(UNIVERSAL.oid, OID.bib1), writeStructure(rpn));
}

/** @throws Diagnostic for a well-formed query that `Rpn` cannot hold. */
export function readQuery(query: BerElement): Rpn {
  if (query.tag !== 1 && query.tag !== 101) throw new Diagnostic(BIB1.unsupportedQueryType, query.tag);
  return readStructure(query.children[1], query.get(UNIVERSAL.oid).oid());
}

function writeStructure(rpn: Rpn): Buffer {
  if (rpn.kind === 'resultSet') return constructed(0, octets(31, rpn.name));
  if (rpn.kind === 'term') {
    const attributes = constructed(44, ...rpn.attributes.map(writeAttribute));
    return constructed(0, constructed(102, attributes, octets(45, rpn.term)));
  }
  const operator = constructed(46, octets(OPERATORS.indexOf(rpn.kind), ''));
  return constructed(1, writeStructure(rpn.left), writeStructure(rpn.right), operator);
}

function writeAttribute({ set, type, value }: Attribute): Buffer {
  const written =
    typeof value === 'number' ? integer(121, value) : constructed(224, constructed(1, octets(1, value)));
  return constructed(UNIVERSAL.sequence, oid(1, set), integer(120, type), written);
}

function readStructure(structure: BerElement | undefined, set: string): Rpn {
  if (!structure) throw new BerError('A query lacks an operand.');
  if (structure.tag === 1) {
    const [left, right] = structure.children;
    const kind = OPERATORS[structure.get(46).inner().tag];
    if (!kind) throw new Diagnostic(BIB1.unsupportedOperator, 'proximity');
    return { kind, left: readStructure(left, set), right: readStructure(right, set) };
  }
  const operand = structure.inner();
  if (operand.tag === 31) return { kind: 'resultSet', name: operand.text() };
  if (operand.tag !== 102) throw new Diagnostic(BIB1.unsupportedRestriction);
  const attributes = operand.get(44).children.map((attribute) => readAttribute(attribute, set));
  return { kind: 'term', attributes, term: readTerm(operand.children[1]) };
}

function readAttribute(attribute: BerElement, set: string): Attribute {
  const value = attribute.find(121) ?? attribute.get(224).get(1).inner();
  return {
    set: attribute.find(1)?.oid() ?? set,
    type: attribute.get(120).integer(),
    value: value.tag === 1 ? value.text() : value.integer(),
  };
}

function readTerm(term: BerElement | undefined): Buffer {
  if (term?.tag === 45 || term?.tag === 216 || term?.tag === 221) return term.bytes();
  if (term?.tag === 215) return Buffer.from(String(term.integer()));
  throw new Diagnostic(BIB1.unsupportedTermType, term?.tag);
}
