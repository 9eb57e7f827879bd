import { unescape } from 'node:querystring';

export function isSecretKey(key: string): boolean {
  return /password|secret|token|authorization|(^|api|auth|access|[_-])key$|api.?key|^(sig|signature|pwd)$/i.test(
    key,
  );
}

/** Every credential in a configuration, including those inside addresses, so that logs can be kept free of them. */
export function secretsIn(value: unknown, secret = false): string[] {
  if (value instanceof Object) {
    return Object.entries(value).flatMap(([key, inner]) => secretsIn(inner, secret || isSecretKey(key)));
  }
  if (typeof value !== 'string' && typeof value !== 'number') return [];
  const text = String(value);
  if (secret) return [text];
  if (!URL.canParse(text)) return [];
  const { password, searchParams } = new URL(text);
  return [password, unescape(password), ...secretsIn(Object.fromEntries(searchParams))].filter(Boolean);
}
