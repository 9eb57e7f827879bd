// A session's id is a random UUID. One that was made while Redis was out of reach also says so, and says when it
// expires. Other instances cannot find such a session yet, and by its id they know not to call it expired.
import { randomUUID } from 'node:crypto';

/** A UUID's version is its 15th character. Version 8 is for formats of one's own. */
const VERSION_AT = 14;
const UNSHARED_VERSION = '8';
/** The first group of an unshared id is its expiry, in seconds. */
const EXPIRY_DIGITS = 8;

export function isSessionId(text: string): boolean {
  return /^[\da-f-]{36}$/.test(text);
}

export function unsharedSessionId(expiresAt: number): string {
  const random = randomUUID();
  const seconds = Math.min(Math.ceil(expiresAt / 1000), 16 ** EXPIRY_DIGITS - 1);
  const expiry = seconds.toString(16).padStart(EXPIRY_DIGITS, '0');
  return expiry + random.slice(EXPIRY_DIGITS, VERSION_AT) + UNSHARED_VERSION + random.slice(VERSION_AT + 1);
}

/** Whether a session that cannot be found may still be alive at the instance that made it. */
export function mayBeUnshared(id: string): boolean {
  return id[VERSION_AT] === UNSHARED_VERSION && parseInt(id.slice(0, EXPIRY_DIGITS), 16) * 1000 > Date.now();
}
