import { quote } from '../core/input-error.ts';
import { ServiceException } from './service-exception.ts';

/** A query string as WMS reads it: names ignore case, values keep it, and an empty value is no value. */
export class Parameters {
  readonly #values = new Map<string, string>();

  constructor(query: Readonly<Record<string, string | readonly string[]>>) {
    for (const name in query) {
      const given = query[name];
      // Clients add their own parameters after those of the address that they were given.
      const value = typeof given === 'string' ? given : given?.at(-1);
      if (value) this.#values.set(name.toUpperCase(), value);
    }
  }

  /** `name` is in capitals. */
  get(name: string): string | undefined {
    return this.#values.get(name);
  }

  require(name: string): string {
    const value = this.#values.get(name);
    if (value === undefined)
      throw new ServiceException('MissingParameterValue', `The parameter ${name} is missing.`);
    return value;
  }

  /** A query string of those of some parameters that were given. */
  only(names: readonly string[]): string {
    const query = new URLSearchParams();
    for (const name of names) {
      const value = this.get(name.toUpperCase());
      if (value !== undefined) query.set(name, value);
    }
    return query.toString();
  }
}

/** NaN for anything but a decimal number. An unescaped `+` in an exponent arrives as a space. */
export function numberIn(text: string): number {
  const number = Number(text.includes(' ') ? text.replace(/(?<=\de) /i, '+') : text);
  return Number.isFinite(number) && !/^\s*(0[box]|$)/i.test(text) ? number : NaN;
}

export function invalid(name: string, value: string, fix: string): ServiceException {
  return new ServiceException('InvalidParameterValue', `${name} cannot be ${quote(value)}. ${fix}`);
}
