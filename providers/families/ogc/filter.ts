// Writes OGC Filter Encoding: 1.1 for WFS 1.1 and CSW, and 2.0 for WFS 2.0. Each piece is XML text without a
// namespace, which `filter` supplies. An identifier is a property's plain name.
import type { Box } from '../../../core/geo/box.ts';
import type { XmlElement } from '../../../core/xml/element.ts';
import { writeXml, xml } from '../../../core/xml/write-xml.ts';
import type { Syntax } from '../features/syntax.ts';
import { cornersOf, type BoxSystem } from './axis-order.ts';

const VERSIONS = {
  '1.1': {
    property: 'PropertyName',
    namespace: 'http://www.opengis.net/ogc',
    gml: 'http://www.opengis.net/gml',
  },
  '2.0': {
    property: 'ValueReference',
    namespace: 'http://www.opengis.net/fes/2.0',
    gml: 'http://www.opengis.net/gml/3.2',
  },
} as const;

const COMPARISONS = {
  '=': 'PropertyIsEqualTo',
  '>=': 'PropertyIsGreaterThanOrEqualTo',
  '<': 'PropertyIsLessThan',
} as const;

const AS_IN_SQL = { wildCard: '%', singleChar: '_', escapeChar: '!' };

export class FilterSyntax implements Syntax {
  readonly #version: (typeof VERSIONS)[keyof typeof VERSIONS];

  constructor(version: keyof typeof VERSIONS) {
    this.#version = VERSIONS[version];
  }

  text(value: string): string {
    return writeXml(xml('Literal', {}, value));
  }

  number(digits: string): string {
    return this.text(digits);
  }

  compare(identifier: string, operator: keyof typeof COMPARISONS, literal: string): string {
    return writeXml(xml(COMPARISONS[operator], {}, this.#property(identifier), written(literal)));
  }

  oneOf(identifier: string, literals: readonly string[]): string {
    const each = literals.map((literal) => this.compare(identifier, '=', literal));
    return each.length > 1 ? this.join('OR', each) : each.join('');
  }

  join(operator: 'AND' | 'OR', conditions: readonly string[]): string {
    return writeXml(xml(operator === 'AND' ? 'And' : 'Or', {}, conditions.map(written)));
  }

  not(condition: string): string {
    return writeXml(xml('Not', {}, written(condition)));
  }

  filledButNot(identifier: string, condition: string): string {
    return this.join('AND', [this.not(this.isEmpty(identifier)), this.not(condition)]);
  }

  isEmpty(identifier: string): string {
    return writeXml(xml('PropertyIsNull', {}, this.#property(identifier)));
  }

  /** The pattern has SQL's wildcards. `matchCase` is left out by default, as the schemas of CSW do not have it. */
  like(identifier: string, pattern: string, matchCase?: 'false'): string {
    const operands = [this.#property(identifier), xml('Literal', {}, pattern)];
    return writeXml(xml('PropertyIsLike', { ...AS_IN_SQL, matchCase }, operands));
  }

  touches(identifier: string | undefined, box: Box, system: BoxSystem): string {
    const [lower, upper] = cornersOf(box, system);
    const envelope = xml(
      'gml:Envelope',
      { srsName: system.srsName },
      xml('gml:lowerCorner', {}, lower.join(' ')),
      xml('gml:upperCorner', {}, upper.join(' ')),
    );
    return writeXml(xml('BBOX', {}, identifier !== undefined && this.#property(identifier), envelope));
  }

  filter(condition: string): XmlElement {
    const { namespace, gml } = this.#version;
    return xml('Filter', { xmlns: namespace, 'xmlns:gml': gml }, written(condition));
  }

  #property(identifier: string): XmlElement {
    return xml(this.#version.property, {}, identifier);
  }
}

/** A piece that this file has already written, so that it is not escaped a second time. */
function written(piece: string): XmlElement {
  return { ...xml('piece'), written: piece };
}
