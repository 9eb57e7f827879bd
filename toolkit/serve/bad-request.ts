import { InputError } from '../../core/input-error.ts';

/** A client's mistake, which each server reports as its protocol's own error. */
export function badRequest(message: string): InputError {
  return new InputError('BAD_ARGUMENT', message);
}
