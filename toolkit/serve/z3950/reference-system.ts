// HEIRPORT's access point for a spatial referencing system. A term such as "OSI" says which system the X and Y
// co-ordinates are in that it is joined to by AND.
import type { Box } from '../../../core/geo/box.ts';
import { decodeText } from '../../../core/text/decode.ts';
import { BIB1, Diagnostic } from '../../../providers/protocols/z3950/messages/diagnostic.ts';
import { ATTRIBUTE, type Rpn, type RpnTerm } from '../../../providers/protocols/z3950/messages/rpn.ts';

export const SYSTEM_USE = 5005;

const SYSTEMS = new Map<string, Box['crs']>([
  ['OSGB', 'BRITISH_GRID'],
  ['OSI', 'IRISH_GRID'],
  ['LL', 'WGS84'],
]);

export function systemNamedBy({ term }: RpnTerm): Box['crs'] {
  const crs = SYSTEMS.get(decodeText(term).trim().toUpperCase());
  if (!crs) throw new Diagnostic(BIB1.malformedTerm, `Give one of ${[...SYSTEMS.keys()].join(', ')}.`);
  return crs;
}

/** The system that a query requires at its top level, if it names one. */
export function systemRequiredBy(rpn: Rpn): Box['crs'] | undefined {
  if (rpn.kind === 'term') {
    const namesSystem = rpn.attributes.some(
      ({ type, value }) => type === ATTRIBUTE.use && value === SYSTEM_USE,
    );
    return namesSystem ? systemNamedBy(rpn) : undefined;
  }
  if (rpn.kind === 'resultSet' || rpn.kind === 'or') return undefined;
  const left = systemRequiredBy(rpn.left);
  const right = rpn.kind === 'and' ? systemRequiredBy(rpn.right) : undefined;
  if (left && right && left !== right)
    throw new Diagnostic(BIB1.unsupportedCombination, 'Two reference systems are joined by AND.');
  return left ?? right;
}
