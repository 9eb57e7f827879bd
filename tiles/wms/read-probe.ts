import { quote } from '../../core/input-error.ts';
import type { View } from '../geometry/view.ts';
import { numberIn, type Parameters } from '../parameters.ts';
import { ServiceException } from '../service-exception.ts';

/** A click on a map. */
export interface Probe {
  readonly view: View;
  /** The pixel. */
  readonly x: number;
  readonly y: number;
  /** The most records to tell of in each layer. */
  readonly limit: number;
}

/** The most records that are described for one layer. The reply still says how many matched. */
const MOST_FEATURES = 100;

export function readProbe(parameters: Parameters, view: View): Probe {
  const pixel = (name: string, oldName: string, length: number): number => {
    const text = parameters.get(name) ?? parameters.get(oldName) ?? parameters.require(name);
    const value = Math.floor(numberIn(text));
    if (value >= 0 && value < length) return value;
    throw new ServiceException(
      'InvalidPoint',
      `${parameters.get(name) ? name : oldName} must be from 0 to ${length - 1}, not ${quote(text)}.`,
    );
  };
  const count = parameters.get('FEATURE_COUNT') ?? '1';
  // WMS 1.3.0, 7.4.3.6: anything but a positive whole number means 1.
  const limit = /^0*[1-9]\d*$/.test(count) ? Math.min(MOST_FEATURES, Number(count)) : 1;
  return { view, x: pixel('I', 'X', view.width), y: pixel('J', 'Y', view.height), limit };
}
