// Refuses an operation that measure-operation.ts finds too large. check-request.ts makes the cheaper checks that
// come before parsing.
import { InputError } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';
import { checkRepeatedVariables } from './check-repeated-variables.ts';
import { measureOperation, type Limited, type Operation, type Size } from './measure-operation.ts';
import { ShapeCache } from './shape-cache.ts';

const ADVICE: Record<Limited, string> = {
  searches: 'Send the searches as separate requests.',
  depth: 'Nest fewer fields.',
  aliases: 'Use fewer aliases.',
  cost: 'Ask for smaller pages, or fewer details.',
};

const sizes = new ShapeCache<Size>();

/**
 * Refuses a valid operation that is over a limit, before anything is resolved.
 * @throws InputError naming the limit.
 */
export function checkOperation(operation: Operation, limits: Limits, providers: number): void {
  checkRepeatedVariables(operation, limits);
  const { document, operation: key } = operation;
  const size = sizes.get(key, document.definitions, () => measureOperation(operation, limits, providers));
  for (const name of ['searches', 'depth', 'aliases', 'cost'] as const) {
    if (size[name] <= limits[name]) continue;
    throw new InputError(
      'LIMIT_EXCEEDED',
      `The request is over the limit on ${name}: ${size[name]}, where ${limits[name]} is allowed. ${ADVICE[name]}`,
    );
  }
}
