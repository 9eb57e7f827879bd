import { printable } from '../../../core/text/printable.ts';
import { isSecretKey } from '../../config/secrets.ts';
import type { Entry } from './insert-entry.ts';

export interface SafeEntry {
  readonly entry: Entry;
  /** The environment variables that it now needs, each with what to put in it. */
  readonly variables: readonly { readonly name: string; readonly holds: string }[];
}

/** An entry with `${NAME}` in place of its password, its token and any key in its address. */
export function withoutSecrets(entry: Entry, id: string): SafeEntry {
  const variables: { name: string; holds: string }[] = [];
  const placeholder = (key: string, holds: string): string => {
    const name = `${id}_${key}`
      .toUpperCase()
      .replace(/\W+/g, '_')
      .replace(/^(?=\d)/, '_');
    variables.push({ name, holds });
    return `\${${name}}`;
  };
  const safe = Object.entries(entry).map(([key, value]) => {
    if (isSecretKey(key)) return [key, placeholder(key, `the ${key}`)] as const;
    if (typeof value !== 'string') return [key, value] as const;
    // A provider's own words must not be able to name a variable, and so have it published.
    if (key !== 'url') return [key, printable(value.replaceAll('${', '$ {'))] as const;
    const url = value.replace(/(?<=[?&])([^=&]+)=[^&]+/g, (parameter, name: string) =>
      isSecretKey(name)
        ? `${name}=${placeholder(name, `the "${name}" parameter, as written in the address`)}`
        : parameter,
    );
    return [key, url] as const;
  });
  return { entry: Object.fromEntries(safe), variables };
}
