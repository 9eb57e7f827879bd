export interface ProviderErrorOptions extends ErrorOptions {
  /** The fault may pass, and the same call may safely be made again. */
  readonly transient?: boolean;
  /** The provider is well but will not take this search, so it is skipped and not counted as broken. */
  readonly unsupported?: boolean;
  /** Servers give this error, among other reasons, for a page that is too large. A smaller one may succeed. */
  readonly mayBeTooLarge?: boolean;
}

/**
 * A provider failed. End users see the message, so it holds no address, credential or stack trace;
 * those belong in `cause`, which is only logged.
 */
export class ProviderError extends Error {
  override readonly name = 'ProviderError';
  readonly transient: boolean;
  readonly unsupported: boolean;
  readonly mayBeTooLarge: boolean;

  constructor(message: string, options: ProviderErrorOptions = {}) {
    super(message, options);
    this.transient = options.transient ?? false;
    this.unsupported = options.unsupported ?? false;
    this.mayBeTooLarge = options.mayBeTooLarge ?? false;
  }
}

/** A reply is past one of the gateway's own limits. The same request for fewer records may succeed. */
export class ReplyTooLarge extends ProviderError {
  private constructor(message: string) {
    super(message, { mayBeTooLarge: true });
  }

  static over(maxBytes: number): ReplyTooLarge {
    return new ReplyTooLarge(
      `The provider's reply was larger than the limit of ${maxBytes} bytes. The gateway's operator can raise maxReplyBytes.`,
    );
  }

  /**
   * @param excess such as "more than 1,000 fields".
   * @param subject what was asked for, such as "capabilities document".
   */
  static having(excess: string, subject = 'reply'): ReplyTooLarge {
    const fix = 'No setting raises this limit, so its publisher must make it smaller.';
    return new ReplyTooLarge(`The provider's ${subject} was too large to read, with ${excess}. ${fix}`);
  }
}

/** The provider is well, but has had too many requests. The same call may be made again after a pause. */
export class ProviderBusy extends ProviderError {
  /** Undefined when it did not say how long. */
  readonly pauseMs: number | undefined;

  constructor(pauseMs: number | undefined) {
    super(
      pauseMs === undefined
        ? 'The provider has had too many requests (HTTP 429).'
        : `The provider is busy, and asked for a pause of ${Math.ceil(pauseMs / 1000)} s.`,
    );
    this.pauseMs = pauseMs;
  }
}

/** The answer to a request that can be done without. Undefined if it failed in a way that will not soon pass. */
export async function unlessRefused<T>(asking: Promise<T>): Promise<T | undefined> {
  try {
    return await asking;
  } catch (error) {
    if (error instanceof ProviderError && !error.transient && !(error instanceof ProviderBusy))
      return undefined;
    throw error;
  }
}

/** The patterns in `fitToShow` take time with the square of a text's length, so they see only this much. */
const LONGEST_READ = 2000;

/** A provider's own error text cut down to what may be shown: one short line, without secrets, addresses or a trace. */
export function fitToShow(text: string, secrets: readonly string[] = []): string {
  // The cut may leave half of a secret, which would not be recognised, so the end of a cut text is dropped.
  const longestSecret = Math.max(0, ...secrets.map((secret) => encodeURIComponent(secret).length));
  const opening = text.trimStart().slice(0, LONGEST_READ + longestSecret);
  const hidden = hideSecrets(opening, secrets);
  const wasCut = opening.length === LONGEST_READ + longestSecret;
  const safe = wasCut ? hidden.slice(0, Math.max(0, hidden.length - longestSecret)) : hidden;
  const line = (safe.trim().split(/\r?\n|\s+at\s+[\w$]+[.][\w.$<>]+\s*\(|--->/)[0] ?? '')
    .replace(/\b[a-z][\w+]*:\/\/\S+|\b\d{1,3}(\.\d{1,3}){3}(:\d+)?|\b[a-z]:\\\S+/gi, '…')
    .replace(/\b(password|pwd|token|user id|uid|server|data source)\s*=\s*[^;\s]+/gi, '$1=…')
    .trim();
  return line.length > 200 ? `${line.slice(0, 200)}…` : line;
}

/** Replaces each secret, as it is written and as it would be in an address, with an ellipsis. */
export function hideSecrets(text: string, secrets: readonly string[]): string {
  return secrets
    .filter(Boolean)
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((shown, secret) => shown.replaceAll(secret, '…'), text);
}
