// Holds `--id` to the rule for a provider's id.
import { InputError, quote } from '../../../core/input-error.ts';
import { commonSettings } from '../../../providers/settings.ts';

/** @throws InputError if a configuration would not take it. */
export function checkId(id: string): void {
  if (commonSettings.shape.id.safeParse(id).success) return;
  throw new InputError(
    'BAD_ARGUMENT',
    `${quote(id)} will not do as an id. Use only letters, digits, - and _.`,
  );
}
