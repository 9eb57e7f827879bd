// What records are sorted by, each as one number, so that a column of them fits in a typed array.
import type { HeritageRecord } from '../record.ts';
import { fold } from '../text/words.ts';
import type { IsoDate } from '../time/iso-date.ts';
import { envelopeOf } from '../time/years.ts';

export type SortKey = 'TITLE' | 'EARLIEST' | 'LATEST' | 'UPDATED';

/** The usual characters of a folded title, in order. Their digits count from 1, as 0 is for the title's end. */
const ALPHABET = ' 0123456789abcdefghijklmnopqrstuvwxyz';
const OTHER_CHARACTER = ALPHABET.length + 1;
const BASE = OTHER_CHARACTER + 1;
/** As many digits as a double holds exactly. */
const KEY_DIGITS = 10;
/** So much of a title nearly always folds to more characters than a key holds. */
const USUAL_START = 16;

/**
 * NaN for a record that lacks the value. A title's key holds only its start, so where two are equal,
 * `fold(title)` decides.
 */
export function sortKeyOf(record: HeritageRecord, key: SortKey): number {
  if (key === 'TITLE') return titleKey(foldedStart(record.title ?? ''));
  if (key === 'UPDATED') return Date.parse(lastUpdate(record) ?? '');
  const { from, to } = envelopeOf(record.spans) ?? {};
  return (key === 'EARLIEST' ? (from ?? to) : (to ?? from)) ?? NaN;
}

export function lastUpdate({ dates }: HeritageRecord): IsoDate | undefined {
  if (!dates) return undefined;
  const days = [dates.lastRevision, dates.metadataUpdate, dates.ingest].filter((day) => day !== undefined);
  return days.sort().at(-1);
}

function foldedStart(title: string): string {
  const start = fold(title.slice(0, USUAL_START));
  return start.length > KEY_DIGITS ? start : fold(title);
}

function titleKey(folded: string): number {
  if (folded === '') return NaN;
  let key = 0;
  let end = folded.length;
  for (let at = 0; at < KEY_DIGITS; at++) {
    const digit = at < end ? ALPHABET.indexOf(folded.charAt(at)) + 1 || OTHER_CHARACTER : 0;
    // All other characters share a digit, so what follows one of them cannot be used to tell titles apart.
    if (digit === OTHER_CHARACTER) end = at;
    key = key * BASE + digit;
  }
  return key;
}
