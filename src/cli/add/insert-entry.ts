import { isDeepStrictEqual } from 'node:util';
import { isMap, isNode, isScalar, isSeq, parseDocument, stringify, type Pair } from 'yaml';
import { z } from 'zod';
import { InputError } from '../../../core/input-error.ts';

export type Entry = Readonly<Record<string, unknown>>;

/** An entry that names a register has that name as its id, unless it gives another. */
export function idOf({ id, register }: Entry): string {
  return String(id ?? register);
}

const outline = z.looseObject({ providers: z.array(z.record(z.string(), z.unknown())).nullish() }).nullable();

/**
 * A configuration's settings as they are written, with `${NAME}` left as it is.
 * @throws InputError when it is not YAML with a list of providers.
 */
export function readOutline(text: string, file: string): { readonly providers: readonly Entry[] } & Entry {
  const document = parseDocument(text, { merge: true });
  const [error] = document.errors;
  const parsed = error ? undefined : outline.safeParse(document.toJS());
  if (parsed?.success) return { ...parsed.data, providers: parsed.data?.providers ?? [] };
  const fault = error
    ? `is not valid YAML at line ${error.linePos?.[0].line ?? 1}`
    : 'should hold settings, with a list under "providers"';
  throw new InputError('BAD_CONFIGURATION', `${file} ${fault}. Mend it, or name another with --config.`);
}

/** A configuration with one more provider. Text is only added, so every comment, quote and indent stays. */
export function insertEntry(text: string, entry: Entry, file: string): string {
  const before = readOutline(text, file);
  const edited = spliced(text, entry);
  const expected = { ...before, providers: [...before.providers, entry] };
  if (holdsJust(edited, expected)) return edited;
  const message = `${file} is laid out in a way that cannot safely be added to. Put this under "providers":`;
  throw new InputError('BAD_CONFIGURATION', `${message}\n${asListItem(entry, '  ')}`);
}

/** A configuration with one more setting, at its end. */
export function insertSetting(text: string, key: string, value: boolean, file: string): string {
  const line = `${key}: ${String(value)}`;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const expected = { ...readOutline(text, file), [key]: value };
  const candidates = [
    `${text.trimEnd()}${newline}${newline}${line}${newline}`,
    // A file that is written as JSON takes it inside its last brace.
    text.replace(/\s*\}\s*$/, (end) => `, "${key}": ${String(value)}${end}`),
  ];
  const edited = candidates.find((candidate) => holdsJust(candidate, expected));
  if (edited !== undefined) return edited;
  const message = `${file} is laid out in a way that cannot safely be added to. Put "${line}" in it, and try again.`;
  throw new InputError('BAD_CONFIGURATION', message);
}

function holdsJust(text: string, expected: Entry): boolean {
  const document = parseDocument(text, { merge: true });
  return document.errors.length === 0 && isDeepStrictEqual(document.toJS(), expected);
}

export function asListItem(entry: Entry, indent: string): string {
  return stringify([entry], { lineWidth: 0 }).trimEnd().replace(/^/gm, indent);
}

function spliced(text: string, entry: Entry): string {
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const afterLineOf = (at: number, lines: string, source = text): string => {
    const end = at + source.slice(at).search(/\r?\n|$/);
    return source.slice(0, end) + `\n${lines}`.replaceAll('\n', newline) + (source.slice(end) || newline);
  };
  const { contents } = parseDocument(text);
  const pairs: Pair[] = isMap(contents) ? contents.items : [];
  const list = pairs.find(({ key }) => isScalar(key) && key.value === 'providers')?.value;
  if (!isNode(list) || !list.range) {
    const section = `providers:\n${asListItem(entry, '  ')}`;
    return text.trim() === '' ? `${section}\n` : afterLineOf(text.trimEnd().length, section);
  }

  const [start, end] = list.range;
  if (!isSeq(list) || list.items.length === 0) {
    // "providers:", "providers: []" or "providers: null".
    const key = text.slice(0, start).trimEnd();
    return afterLineOf(key.length, asListItem(entry, '  '), start < end ? key + text.slice(end) : text);
  }
  const last = list.items.at(-1);
  const lastEnd = text.slice(0, isNode(last) ? last.range?.[1] : end).trimEnd().length;
  if (list.flow) return `${text.slice(0, lastEnd)}, ${JSON.stringify(entry)}${text.slice(lastEnd)}`;

  const indent = ' '.repeat(start - text.lastIndexOf('\n', start) - 1);
  // Comments that are indented under the last entry belong to it.
  const trailing = new RegExp(`^.*(\\r?\\n${indent} +#.*)*`).exec(text.slice(lastEnd))?.[0] ?? '';
  const isSpaced = new RegExp(`\\n\\r?\\n${indent}[-#]`).test(text.slice(start, lastEnd));
  return afterLineOf(lastEnd + trailing.length, `${isSpaced ? '\n' : ''}${asListItem(entry, indent)}`);
}
