import { z } from 'zod';
import { InputError, messageOf, quote } from '../../core/input-error.ts';
import { didYouMean } from '../../core/text/did-you-mean.ts';
import { commonSettings } from '../../providers/settings.ts';
import { isSecretKey } from './secrets.ts';
import { configSchema } from './schema.ts';

export type Path = readonly PropertyKey[];

export interface Problem {
  readonly path: Path;
  readonly message: string;
}

/** Everything that is wrong with a configuration, a line each. */
export class ConfigError extends InputError {
  readonly problems: readonly Problem[];

  /** `where` gives the file and line of a path, when the configuration came from a file. */
  constructor(problems: readonly Problem[], where: (path: Path) => string = () => '') {
    const lines = problems.map(
      ({ path, message }) => `${where(path)}${z.core.toDotPath(path) || 'configuration'}: ${message}`,
    );
    super('BAD_CONFIGURATION', lines.join('\n'));
    this.problems = problems;
  }
}

/** The problems behind an error met in the part of `config` at `base`. */
export function problemsOf(error: unknown, config: unknown, base: Path): Problem[] {
  if (!(error instanceof z.ZodError)) return [{ path: base, message: messageOf(error) }];
  return error.issues.flatMap((issue) => {
    const path = [...base, ...issue.path];
    if (issue.code !== 'unrecognized_keys')
      return { path, message: explain(issue, path, valueAt(config, path)) };
    return issue.keys.map((key) => ({
      path: [...path, key],
      message: `There is no such setting.${didYouMean(key, keysAt(path)) || ' Remove it, or check its spelling and indentation.'}`,
    }));
  });
}

function explain(issue: z.core.$ZodIssue, path: Path, value: unknown): string {
  const expected = issue.message
    .replace(/^Invalid \w+: expected/, 'Expected')
    .replace(/, received \w+$/, '')
    .replace(/\.?$/, '.');
  if (value === undefined && issue.code !== 'custom') return `This is missing. Add it. ${expected}`;
  const shown = typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
  // An address may have a password in it.
  const secret = isSecretKey(String(path.at(-1))) || (typeof value === 'string' && value.includes('@'));
  return shown && !secret ? `${quote(String(value))} will not do. ${expected}` : expected;
}

function valueAt(config: unknown, path: Path): unknown {
  return path.reduce<unknown>(
    (value, key) => (value instanceof Object ? Reflect.get(value, key) : undefined),
    config,
  );
}

function keysAt(path: Path): string[] {
  const { shape } = configSchema;
  if (path.length === 0) return Object.keys(shape);
  if (path[0] === 'providers') return [...Object.keys(commonSettings.shape), 'url', 'register'];
  if (path[0] === 'limits' || path[0] === 'cache' || path[0] === 'auth')
    return Object.keys(shape[path[0]].unwrap().shape);
  return [];
}
