import { attribute, textAt, type XmlElement } from '../../../../core/xml/element.ts';

const METRES_IN: readonly (readonly [RegExp, number])[] = [
  [/^(m\b|met(er|re)|$)/i, 1],
  [/^(km|kilomet)/i, 1000],
  [/^(ft|feet|foot)/i, 0.3048],
  [/^(yd|yard)/i, 0.9144],
  [/^mile/i, 1609.344],
  [/^(deg|lo[ng]+lat|latlon)/i, 111_200],
];

/** A grid reference with this many figures on each axis is good to a metre. */
const MOST_FIGURES = 5;

/**
 * The metres to which an `accuracy` element says that positions are blurred (section 10.1.1.3.13). The unit may
 * follow the number, as in "100m", and may be the digits of a grid reference.
 */
export function readAccuracy(element: XmlElement): number | undefined {
  const text = (textAt(element) ?? '').replace(/,(?=\d{3})/g, '');
  const [, figures, suffix] = /(\d*\.?\d+)[ -]?(.*)/.exec(text) ?? [];
  const metres = Math.ceil(inMetres(Number(figures), suffix || (attribute(element, 'units') ?? '').trim()));
  return metres > 0 && Number.isFinite(metres) ? metres : undefined;
}

function inMetres(amount: number, unit: string): number {
  if (!/digit|fig/i.test(unit)) return amount * (METRES_IN.find(([name]) => name.test(unit))?.[1] ?? NaN);
  // A four-figure reference has two on each axis. An odd number can only be those of one axis.
  const perAxis = amount % 2 === 0 ? amount / 2 : amount;
  return 10 ** (MOST_FIGURES - perAxis);
}
