// Tells the log what has become of each provider's copies, whichever process did it, and tells it only once.
import type { Logger } from 'pino';
import type { ProviderCopies } from './provider-copies.ts';

export class CopyNews {
  readonly #log: Logger;
  /** The last thing said on each subject. */
  readonly #said = new Map<string, unknown>();

  constructor(log: Logger) {
    this.#log = log;
  }

  report({ id: provider, current, failure, damaged }: ProviderCopies): void {
    const { version, harvestedAt } = current ?? {};
    for (const [name, err] of damaged) {
      if (this.#isNews(`${provider} ${name}`, 'damaged'))
        this.#log.error({ provider, version: name, err }, 'copy cannot be opened');
    }
    if (this.#isNews(`${provider} version`, version ?? 'none'))
      this.#log.info(
        { provider, version, harvestedAt },
        current ? 'copy in use' : 'no copy for these settings yet',
      );
    if (failure && this.#isNews(`${provider} failure`, failure.at)) {
      const { reason, detail, error: err } = failure;
      const message = current ? 'harvest failed: keeping the last good copy' : 'harvest failed';
      this.#log.error({ provider, reason, detail, harvestedAt, err }, message);
    }
  }

  cannotList({ id: provider }: ProviderCopies, err: unknown): void {
    if (this.#isNews(`${provider} folder`, String(err)))
      this.#log.error({ provider, err }, 'copies cannot be listed');
  }

  #isNews(subject: string, state: unknown): boolean {
    const isNew = this.#said.get(subject) !== state;
    this.#said.set(subject, state);
    return isNew;
  }
}
