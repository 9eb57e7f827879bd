/** Reports get pasted into emails, and a provider's words must not steer the terminal. */
export function printable(text: string, secrets: readonly string[]): string {
  return secrets
    .flatMap((secret) => [secret, encodeURIComponent(secret)])
    .reduce((shown, secret) => shown.replaceAll(secret, '…'), text)
    .replace(/\p{Cc}+/gu, ' ');
}
