// Kept apart from key-set.ts, so that a gateway with no sign-in does not load the libraries that fetch keys.

/** The token may well be good, so its user is told to try again. */
export class KeySetUnavailable extends Error {
  override readonly name = 'KeySetUnavailable';
  override readonly message = 'The keys that verify tokens cannot be fetched just now. Try again shortly.';
}
