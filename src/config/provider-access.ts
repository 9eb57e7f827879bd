// What a provider shows depends on how the gateway signs in to it, and who may see that depends on its settings.
// A session is tied to both, so that a change to either cannot pass restricted records to an earlier session.
import { digest } from '../../core/digest.ts';
import type { CommonSettings } from '../../providers/settings.ts';

/**
 * Settings that have no bearing on which records a provider shows, or to whom. Every other setting is taken to have
 * some, since an operator's own adapter may keep a credential under any name.
 */
const HARMLESS = new Set([
  'title',
  'description',
  'group',
  'country',
  'publisher',
  'licence',
  'rights',
  'coverage',
  'timeoutMs',
  'fetchTimeoutMs',
  'fetchLimit',
  'pageSize',
  'concurrency',
  'maxReplyBytes',
  'proxy',
  'carries',
  'ignores',
  // A session names the copy that it began on, and that name changes with who may see the copy.
  'harvest',
]);

/** The names of settings, and of parameters in an address, that hold a credential. */
const CREDENTIAL =
  /user|pass|pwd|token|secret|credential|login|key$|^auth$|^sig$|signature|bearer|cookie|authori[sz]ation/i;

/** Changes when a setting that bears on access does. */
export function accessKey(settings: CommonSettings): string {
  return settingsDigest(bearingSettings(settings).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** The settings that may bear on which records a provider shows, or to whom. */
export function bearingSettings(settings: object): [string, unknown][] {
  return Object.entries(settings).filter(([name]) => !HARMLESS.has(name));
}

/** JSON would write every regular expression as an empty object. */
export function settingsDigest(settings: unknown): string {
  return digest(
    JSON.stringify(settings, (_, value: unknown) => (value instanceof RegExp ? String(value) : value)),
  );
}

/** Whether a provider may show the gateway, or some of its users, what is not public. */
export function isRestricted(settings: CommonSettings): boolean {
  return settings.registeredOnly || holdsCredential(settings);
}

/** Whether a provider's copy is kept from anonymous users: it is made with credentials, and not declared public. */
export function hasRestrictedCopy(settings: CommonSettings): boolean {
  // A file is not signed in to, though its mapping may name a column such as "User".
  const signsIn = settings.protocol !== 'file' && holdsCredential(settings);
  return settings.registeredOnly || (signsIn && !settings.harvest?.public);
}

function holdsCredential(value: unknown): boolean {
  if (typeof value === 'string') {
    if (!URL.canParse(value)) return false;
    const { username, password, searchParams } = new URL(value);
    return (
      username !== '' || password !== '' || [...searchParams.keys()].some((name) => CREDENTIAL.test(name))
    );
  }
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(value).some(
    ([name, inner]: [string, unknown]) =>
      (typeof inner === 'string' && CREDENTIAL.test(name)) || holdsCredential(inner),
  );
}
