import { tidy } from '../../../../core/text/words.ts';
import { labelled, labelOf, type Statement } from '../../../formats/statements/statement.ts';

const LABELLED_LINE = /^((?:\w+:)?\p{L}[\p{L}\d._ -]{0,40}?(?: \(.{1,200}?\))?):(?:\s(.*))?$/u;

/**
 * SUTRS is only text, but most targets write "Label: value". A line without a label, or one set in further
 * than the value above, continues that value. Text before any label is a title and a description.
 */
export function readSutrs(text: string): Statement[] {
  const unlabelled: string[] = [];
  const entries: { label: string; value: string; indent: number }[] = [];
  for (const line of text.split(/\r\n?|\n/)) {
    const content = line.trim();
    if (content === '') continue;
    const indent = line.search(/\S/);
    const last = entries.at(-1);
    const [, label, value = ''] = LABELLED_LINE.exec(content) ?? [];
    if (label !== undefined && !(last?.value && indent > last.indent)) entries.push({ label, value, indent });
    else if (last) last.value += ` ${content}`;
    else unlabelled.push(content);
  }
  const statements = entries.map(({ label, value }) => labelled(label, tidy(value)));
  const title = statements.some(({ name }) => /^title$/i.test(name)) ? undefined : unlabelled.shift();
  return [
    ...statements,
    { name: 'title', value: title ?? '' },
    { name: 'description', value: unlabelled.join(' ') },
  ];
}

export function writeSutrs(statements: readonly Statement[]): string {
  return statements.map((statement) => `${tidy(labelOf(statement))}: ${tidy(statement.value)}\n`).join('');
}
