// What `lychgate add` prints about the built-in registers.
import { counted, figures } from '../../../core/text/counted.ts';
import type { Register } from '../../../providers/registers/register.ts';
import { COUNTRIES, NATIONAL_REGISTERS } from '../../../providers/registers/registers.ts';
import type { AddedRegisters } from './add-registers.ts';

const ID_WIDTH = Math.max(...NATIONAL_REGISTERS.map(({ id }) => id.length));
const LICENCE_WIDTH = Math.max(...NATIONAL_REGISTERS.map(({ licence }) => licence.name.length));
const SIZE_WIDTH = 'unknown'.length;

/** Every register, under the name of its country. */
export function listRegisters(): string {
  return [
    ...[...COUNTRIES].map(([name, registers]) => `${name}\n${registers.map(lineOf).join('\n')}`),
    'Sizes are in rows, as last reported. A register marked * is added only by its own name.\n' +
      'Add some with `lychgate add england wales` or `lychgate add canmore`.',
  ].join('\n\n');
}

export function describeAddition({ added, present, addedBoundaries }: AddedRegisters, file: string): string {
  const paragraphs: string[] = [];
  if (present.length > 0) paragraphs.push(`${file} already has ${present.map(({ id }) => id).join(', ')}.`);
  if (added.length === 0) return paragraphs.join('\n\n');
  paragraphs.push(
    `Added ${counted(added.length, 'register')} to ${file}, to be harvested weekly:`,
    added.map(lineOf).join('\n'),
  );
  if (addedBoundaries)
    paragraphs.push("ONS's county boundaries will be fetched into the data folder when it is first used.");
  paragraphs.push(
    'No service has been called yet. `lychgate check` tries each, `lychgate harvest` copies them now,\n' +
      'and `lychgate serve` searches them live until their copies are ready.',
  );
  return paragraphs.join('\n\n');
}

function lineOf({ id, size, licence, title, byNameOnly }: Register): string {
  const rows = size === undefined ? 'unknown' : figures(size);
  const cells = [id.padEnd(ID_WIDTH), rows.padStart(SIZE_WIDTH), licence.name.padEnd(LICENCE_WIDTH), title];
  return `  ${cells.join('  ')}${byNameOnly ? ' *' : ''}`;
}
