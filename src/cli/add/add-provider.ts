import { InputError, quote } from '../../../core/input-error.ts';
import { words } from '../../../core/text/words.ts';
import { commonSettings } from '../../../providers/settings.ts';
import type { Report } from '../check/check-config.ts';
import { isSecretKey } from '../../config/secrets.ts';
import { checkId } from './check-id.ts';
import { readConfigText, writeConfigText } from './config-file.ts';
import { findProvider } from './find-provider.ts';
import { asListItem, idOf, insertEntry, readOutline, type Entry } from './insert-entry.ts';
import { tryProvider } from './try-provider.ts';
import { withoutSecrets, type SafeEntry } from './without-secrets.ts';

export interface AddOptions {
  readonly config: string;
  readonly id?: string;
  readonly timeout?: number;
}

export interface Addition {
  readonly report: Report;
  /** Absent when the provider failed its trial. */
  readonly written?: { readonly yaml: string; readonly variables: SafeEntry['variables'] };
}

const WORDS_IN_ID = 4;
/** The settings that choose one part of what an address offers. Each may also be a parameter of the address. */
const PART = /^(set|typeNames?)$/i;
/** Parameters that only choose the form of a reply. */
const FORM = /^(f|wsdl|verb|metadataPrefix)$/i;

/**
 * Detects, tries and writes down the provider at an address.
 * @throws InputError when there is none, or the configuration cannot take it.
 */
export async function addProvider(
  address: string,
  { config, id: chosen, timeout }: AddOptions,
): Promise<Addition> {
  if (chosen !== undefined) checkId(chosen);
  const timeoutMs = commonSettings.shape.timeoutMs.parse(timeout);
  const earlier = async (): Promise<string> => {
    const text = await readConfigText(config);
    if (readOutline(text, config).providers.every((entry) => idOf(entry) !== chosen)) return text;
    throw new InputError(
      'BAD_ARGUMENT',
      `${config} already has a provider ${quote(chosen ?? '')}. Choose another --id.`,
    );
  };
  await earlier();

  const found: Entry = {
    ...(await findProvider(address, timeoutMs)),
    ...(timeout && { timeoutMs: timeout }),
  };
  const { title, findings } = await tryProvider(found);

  // Read again, in case it was edited while the provider was being asked.
  const text = await earlier();
  const { providers } = readOutline(text, config);
  const twin = providers.find((other) => isSameProvider(other, found));
  if (twin)
    throw new InputError(
      'BAD_ARGUMENT',
      `${config} already has that provider, as ${quote(String(twin.id))}.`,
    );

  const id = chosen ?? freeId(title ?? nameIn(place(found)), providers);
  const report = { id, protocol: String(found.protocol), findings };
  if (findings.some(({ outcome }) => outcome === 'failed')) return { report };

  const { entry, variables } = withoutSecrets(
    { id, protocol: found.protocol, ...(title && { title }), ...found },
    id,
  );
  await writeConfigText(config, insertEntry(text, entry, config));
  return { report, written: { yaml: asListItem(entry, '  '), variables } };
}

function isSameProvider(one: Entry, other: Entry): boolean {
  return one.protocol === other.protocol && place(one) === place(other) && partOf(one) === partOf(other);
}

function partOf(entry: Entry): string {
  const { url } = entry;
  const parameters = typeof url === 'string' && URL.canParse(url) ? [...new URL(url).searchParams] : [];
  const [, part = ''] = [...Object.entries(entry), ...parameters].find(([name]) => PART.test(name)) ?? [];
  return String(part);
}

/** An entry's address, without the parts that can differ for one provider. */
function place({ url }: Entry): string {
  if (typeof url !== 'string' || !URL.canParse(url)) return '';
  const { host, pathname, searchParams } = new URL(url);
  const parameters = [...searchParams].filter(
    ([name]) => !isSecretKey(name) && !FORM.test(name) && !PART.test(name),
  );
  return `${host}${pathname.replace(/\/+$/, '')}?${new URLSearchParams(parameters).toString()}`;
}

/** The host's name without its "www" or, for a bare IP address, the path. */
function nameIn(address: string): string {
  const { hostname, pathname } = new URL(`http://${address}`);
  return /^[\d[]|^localhost$/.test(hostname)
    ? pathname
    : hostname.replace(/^www\d*\.|(\.(gov|org|co|ac))?\.\w+$/g, '');
}

function freeId(name: string, providers: readonly Entry[]): string {
  const stem = words(name).slice(0, WORDS_IN_ID).join('-') || 'provider';
  const taken = new Set(providers.map(idOf));
  let id = stem;
  for (let number = 2; taken.has(id); number++) id = `${stem}-${number}`;
  return id;
}
