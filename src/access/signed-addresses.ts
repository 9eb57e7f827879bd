import { createHmac, timingSafeEqual } from 'node:crypto';
import type { UserLevel } from '../../core/user-level.ts';
import type { Visitor } from '../../providers/provider.ts';
import type { AuthSettings } from '../config/schema.ts';

/** What a map or export address stands for. */
export interface SessionAddress {
  readonly sessionId: string;
  /** Which part of the search to show, in letters, digits, - and _. Empty for all of it. */
  readonly view: string;
  /** Registered only when the address is signed. */
  readonly visitor: Visitor;
  readonly expires: number;
}

/** What an address needs to know of the session that it names. */
interface AddressedSession {
  readonly id: string;
  readonly level: UserLevel;
  readonly expiresAt: number;
}

/**
 * The ids in map and export addresses. QGIS and image tags send no token, so the id of a registered
 * user's search carries its own proof, which expires: `SESSION[.VIEW][~EXPIRY~SIGNATURE]`.
 */
export class SignedAddresses {
  readonly #secret: string | undefined;
  readonly #seconds: number;

  constructor(auth: AuthSettings | undefined) {
    this.#secret = auth?.urlSecret ?? auth?.secret;
    this.#seconds = auth?.urlSeconds ?? 0;
  }

  write(session: AddressedSession, view = ''): string {
    const id = view ? `${session.id}.${view}` : session.id;
    if (session.level === 0 || !this.#secret) return id;
    const claim = `${id}~${Math.ceil(Math.min(Date.now() / 1000 + this.#seconds, session.expiresAt / 1000))}`;
    return `${claim}~${sign(claim, this.#secret)}`;
  }

  /** Undefined for a signed id that has expired or been altered. */
  read(text: string): SessionAddress | undefined {
    const [id = '', expiry, signature = '', ...extra] = text.split('~');
    const [sessionId = '', view = ''] = id.split('.');
    if (expiry === undefined) return { sessionId, view, visitor: { level: 0 }, expires: Infinity };
    if (!this.#secret || extra.length > 0) return undefined;
    const given = Buffer.from(signature);
    const expected = Buffer.from(sign(`${id}~${expiry}`, this.#secret));
    const expires = Number(expiry) * 1000;
    const genuine = given.length === expected.length && timingSafeEqual(given, expected);
    return genuine && expires > Date.now() ? { sessionId, view, visitor: { level: 1 }, expires } : undefined;
  }
}

/**
 * The prefix keeps this signature from ever being valid for a JWT, when the two share a secret. Changing the
 * prefix would invalidate every address already given out.
 */
function sign(claim: string, secret: string): string {
  return createHmac('sha256', secret).update(`lychgate link ${claim}`).digest('base64url').slice(0, 27);
}
