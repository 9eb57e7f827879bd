import { InputError } from '../../core/input-error.ts';
import type { Limits } from '../config/schema.ts';

const MAX_NESTING = 64;
/** Validation may compare each field's arguments with every other's: up to the document's length for each. */
const MAX_COMPARED = 5_000_000;

/**
 * Refuses a request that would be costly even to parse and validate, as validation takes time in the
 * square of a document's fields and recurses through its variables.
 */
export function checkRequest(parameters: unknown, { documentWords }: Limits): void {
  if (typeof parameters !== 'object' || parameters === null) return;
  const query = 'query' in parameters && typeof parameters.query === 'string' ? parameters.query : '';
  const words = query.length > documentWords ? (query.match(/[A-Za-z_]\w*/g)?.length ?? 0) : 0;
  if (words > documentWords) {
    throw new InputError(
      'LIMIT_EXCEEDED',
      `The document has ${words} words, and the limit is ${documentWords}. Send a smaller one.`,
    );
  }
  if ((query.match(/\(/g)?.length ?? 0) * query.length > MAX_COMPARED) {
    throw new InputError(
      'LIMIT_EXCEEDED',
      'The document has too many long arguments. Send them as variables.',
    );
  }
  if (isDeeperThan(parameters, MAX_NESTING)) {
    throw new InputError(
      'LIMIT_EXCEEDED',
      `The variables are nested more than ${MAX_NESTING} deep. Flatten them.`,
    );
  }
}

function isDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return levels === 0 || Object.values(value).some((inner) => isDeeperThan(inner, levels - 1));
}
