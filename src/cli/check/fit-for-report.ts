import { printable } from '../../../core/text/printable.ts';
import { hideSecrets } from '../../../providers/provider-error.ts';

/** Reports get pasted into emails, so they hold no secrets, and a provider's words must not steer the terminal. */
export function fitForReport(text: string, secrets: readonly string[]): string {
  return printable(hideSecrets(text, secrets));
}
