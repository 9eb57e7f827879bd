import { readFile } from 'node:fs/promises';
import { format, parse, resolve } from 'node:path';
import type { z } from 'zod';
import { ROLES } from '../../core/columns/column-mapping.ts';
import { InputError, messageOf, quote } from '../../core/input-error.ts';
import { decodeText } from '../../core/text/decode.ts';
import { didYouMean } from '../../core/text/did-you-mean.ts';
import { isObject } from './formats/linked-places.ts';
import { tableSettings, type RowCondition, type TableSettings } from './table-settings.ts';

/** Where a table's mapping file is looked for: finds.lychgate.yaml beside finds.csv. */
export function sidecarsOf(table: string): string[] {
  const { dir, name } = parse(resolve(table));
  return ['.lychgate.yaml', '.lychgate.yml'].map((ext) => format({ dir, name, ext }));
}

/** A mapping file's settings with others laid over them. What either hides or restricts stays so. */
export async function readSettings(file: string | undefined, given: object = {}): Promise<TableSettings> {
  const base: TableSettings = file === undefined ? {} : { version: 1, ...(await readMappingFile(file)) };
  const stated = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
  const over = check({ ...stated, ...allowingMore(base, stated.blur) }, () => '');
  const registeredColumns = [base, over].flatMap(
    ({ registeredOnly }: TableSettings) => registeredOnly?.columns ?? [],
  );
  const merged: TableSettings = { ...base, ...over };
  return {
    ...merged,
    fields: { ...base.fields, ...over.fields },
    hide: [...(base.hide ?? []), ...(over.hide ?? [])],
    registeredOnly: {
      columns: registeredColumns,
      where: either(base.registeredOnly?.where, over.registeredOnly?.where),
    },
  };
}

/** A `blur` that only allows columns adds them to the file's. Any other replaces the file's whole. */
function allowingMore({ blur }: TableSettings, given: unknown): { blur?: object } {
  if (!blur || !isObject(given)) return {};
  const { allow, ...others } = given;
  if (allow === undefined || Object.values(others).some((value) => value !== undefined)) return {};
  return { blur: { ...blur, allow: [blur.allow ?? [], allow].flat() } };
}

function either(a: RowCondition | undefined, b: RowCondition | undefined): RowCondition | undefined {
  if (!a || !b) return a ?? b;
  const joined = { ...a };
  for (const [column, values] of Object.entries(b)) joined[column] = [...(a[column] ?? []), ...values];
  return joined;
}

async function readMappingFile(file: string): Promise<TableSettings> {
  const { isNode, LineCounter, parseDocument } = await import('yaml');
  const bytes = await readFile(file).catch((error: unknown) => {
    throw new InputError('BAD_CONFIGURATION', `The mapping file ${file} cannot be read: ${messageOf(error)}`);
  });
  const lineCounter = new LineCounter();
  const document = parseDocument(decodeText(bytes), { lineCounter });
  const [error] = document.errors;
  if (error) throw new InputError('BAD_CONFIGURATION', `${file} is not valid YAML: ${error.message}`);
  const content: unknown = document.toJS();
  if (content !== null && !isObject(content)) {
    throw new InputError(
      'BAD_CONFIGURATION',
      `${file} should hold settings such as "title: County finds", one to a line.`,
    );
  }
  return check(content ?? {}, (path) => {
    const node = document.getIn(path, true);
    return isNode(node) && node.range
      ? `${file}, line ${lineCounter.linePos(node.range[0]).line}: `
      : `${file}: `;
  });
}

function check(settings: unknown, locate: (path: readonly PropertyKey[]) => string): TableSettings {
  const result = tableSettings.safeParse(settings, { reportInput: true });
  if (result.success) return result.data;
  const explain = (issue: z.core.$ZodIssue): string => {
    const name = issue.path.join('.');
    if (issue.code !== 'unrecognized_keys') {
      const value = issue.input === undefined ? 'is missing' : `cannot be ${JSON.stringify(issue.input)}`;
      return `${locate(issue.path)}${name} ${value}. ${issue.message}`;
    }
    const [key = ''] = issue.keys;
    const known = { '': Object.keys(tableSettings.shape), fields: ROLES, blur: ['metres', 'where', 'allow'] }[
      name
    ] ?? ['columns', 'where'];
    const help = didYouMean(key, known) || ` Choose from ${known.join(', ')}.`;
    return `${locate([...issue.path, key])}${quote(key)} is not a ${name === 'fields' ? 'role' : 'setting'}.${help}`;
  };
  throw new InputError('BAD_CONFIGURATION', result.error.issues.map(explain).join('\n'));
}
