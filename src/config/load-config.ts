import { readFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import {
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Document,
  type Scalar,
} from 'yaml';
import { InputError, quote } from '../../core/input-error.ts';
import { decodeText } from '../../core/text/decode.ts';
import { ConfigError, type Path } from './config-error.ts';
import { resolveConfig, type Config } from './resolve-config.ts';
import { isSecretKey } from './secrets.ts';

/** What the command line says in place of the file. */
export interface Overrides {
  readonly redis?: string;
  /** Used only when the file names no Redis. */
  readonly defaultRedis?: string;
  /** Added to the file's own, and relative to the working folder. */
  readonly vocabularies?: readonly string[];
}

/**
 * Reads and checks a YAML configuration. `${NAME}` and `${NAME:-default}` take values from the environment.
 * @throws InputError giving the line and the fix of everything that is wrong.
 */
export async function loadConfig(file: string, overrides: Overrides = {}): Promise<Config> {
  const bytes = await readFile(file).catch((cause: unknown) => {
    const message = `The configuration ${quote(file)} cannot be read. Name another with --config, or start one with \`lychgate add URL\`.`;
    throw new InputError('BAD_CONFIGURATION', message, { cause });
  });
  const lineCounter = new LineCounter();
  const document = parseDocument(decodeText(bytes), { lineCounter, prettyErrors: false, merge: true });
  const at = (offset = 0): string => `${file}, line ${lineCounter.linePos(offset).line}: `;

  const errors = document.errors.map(
    ({ pos, message }) => `${at(pos[0])}${message}. Check the indentation and quotes there.`,
  );
  // YAML takes these for an alias and a tag, but they are more likely a password.
  const unquoted = (offset?: number): void =>
    void errors.push(`${at(offset)}A value that starts with * or ! needs quotes round it.`);
  for (const { code, pos } of document.warnings) if (code === 'TAG_RESOLVE_FAILED') unquoted(pos[0]);
  if (overrides.redis && isMap(document.contents)) document.delete('redis');
  visit(document, {
    Alias(_, alias) {
      if (!alias.resolve(document)) unquoted(alias.range?.[0]);
    },
    Scalar(key, scalar, path) {
      const unset = key === 'key' ? undefined : settle(scalar, path.at(-1));
      if (unset)
        errors.push(
          `${at(scalar.range?.[0])}The environment variable ${unset} is not set. Set it, or write \${${unset}:-} to do without.`,
        );
    },
  });
  if (errors.length > 0) throw new InputError('BAD_CONFIGURATION', errors.join('\n'));

  // A key with nothing after it is as good as absent.
  const input: unknown = document.toJS({ reviver: (_key, value) => value ?? undefined }) ?? {};
  try {
    return await resolveConfig(withOverrides(input, overrides), { baseDir: dirname(resolve(file)) });
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    throw new ConfigError(error.problems, (path) => at(offsetOf(document, path)));
  }
}

/** Fills in environment variables. Returns the name of one that is not set. */
function settle(scalar: Scalar, parent: unknown): string | undefined {
  // YAML would turn the id 0123 into the number 123, and the password 12e3 into 12000.
  const secret = isPair(parent) && isSecretKey(String(parent.key));
  if (typeof scalar.value === 'number' && (secret || /^0\d|^\d{16}/.test(scalar.source ?? '')))
    scalar.value = scalar.source;
  if (typeof scalar.value !== 'string' || !scalar.value.includes('${')) return undefined;

  let unset: string | undefined;
  const text = scalar.value.replace(
    /\$\{(\w+)(?::-([^}]*))?\}/g,
    (_, name: string, fallback: string | undefined) => {
      const value = process.env[name] === '' ? (fallback ?? '') : (process.env[name] ?? fallback);
      if (value === undefined) unset = name;
      return value ?? '';
    },
  );
  if (scalar.type !== 'PLAIN') scalar.value = text;
  else if (text === 'true' || text === 'false') scalar.value = text === 'true';
  else scalar.value = /^-?\d/.test(text) && String(Number(text)) === text ? Number(text) : text || null;
  return unset;
}

function withOverrides(input: unknown, { redis, defaultRedis, vocabularies = [] }: Overrides): unknown {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) return input;
  const own: unknown = 'vocabularies' in input ? input.vocabularies : [];
  const added = vocabularies.map((path) => resolve(path));
  return {
    ...(defaultRedis && { redis: defaultRedis }),
    ...input,
    ...(redis && { redis }),
    vocabularies: Array.isArray(own) ? own.concat(added) : own,
  };
}

/** Where a path's key is written or, if it is missing, the nearest thing that should hold it. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.value === step) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const written = pair?.key ?? node;
    if (!isNode(written)) break;
    offset = written.range?.[0] ?? offset;
  }
  return offset;
}
