// Picks one of the sheets, layers or tables that a file holds.
import { quote } from '../../../core/input-error.ts';
import { didYouMean } from '../../../core/text/did-you-mean.ts';
import { fold } from '../../../core/text/words.ts';
import { badFile } from './table.ts';

const NAMES_SHOWN = 20;

/** The sheet or layer that a user asked for. */
export function findSheet(path: string, wanted: string, names: readonly string[]): string {
  const found =
    names.find((name) => name === wanted) ??
    names.find((name) =>
      [name, name.replace(/^.*\/|\.\w+$/g, '')].some((form) => fold(form) === fold(wanted)),
    );
  if (found !== undefined) return found;
  throw badFile(
    path,
    `has nothing called ${quote(wanted)}.${didYouMean(wanted, names) || ` It holds ${listed(names)}.`}`,
  );
}

/** For when nothing was asked for. Undefined if there is none. */
export function onlyTable(path: string, names: readonly string[]): string | undefined {
  if (names.length > 1) throw badFile(path, `holds several tables: ${listed(names)}. Name one as the sheet.`);
  return names[0];
}

/** Says what was passed over, if anything was. */
export function othersNote(
  kind: 'sheet' | 'layer' | 'table',
  chosen: string,
  names: readonly string[],
): string[] {
  const others = names.filter((name) => name !== chosen);
  if (others.length === 0) return [];
  return [
    `The ${kind} ${quote(chosen)} was read, and not ${listed(others)}. To read another, name the sheet.`,
  ];
}

function listed(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).map(quote).join(', ') + more;
}
