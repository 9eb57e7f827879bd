import { decodeHTMLStrict } from 'entities';
import { tidy } from '../text/words.ts';

/** How R, SQL, GIS packages, spreadsheets and people write "nothing here". */
const NULL_MARKER = /^(?:na|#?n\/a|null|<null>|\(null\)|nan|nat|\\N|[-–—]{1,3}|\.)?$/i;
/** Fixed-width exports pad with NULs, and XML can carry no such character. */
const CONTROL = /\p{Cc}/gu;
const UNTIDY = /\s\s|[^\S ]|\p{Cc}/u;
const ENTITY = /&#?\w+;/;

/** An honest "we do not know", which is no mistake, and says nothing of what its column holds. */
export const UNKNOWN =
  /^(\?+|0(\.0+)?|none|nil|unknown|uncertain|undated|ungraded|not (known|applicable|listed)|n\.?d\.?)$/i;

/** A cell as one line of text. Undefined when it is empty or holds a null marker. */
export function cellText(cell: unknown): string | undefined {
  const raw = rawText(cell).trim();
  const text = UNTIDY.test(raw) ? tidy(raw.replace(CONTROL, ' ')) : raw;
  return text.length <= 6 && NULL_MARKER.test(text) ? undefined : text;
}

/** A cell as prose, without the HTML entities that web databases leave in their exports. */
export function cellProse(cell: unknown): string | undefined {
  const text = cellText(cell);
  // "None" is Python's null, though in an unrecognised column it may be an answer.
  if (text === undefined || text === 'None') return undefined;
  return ENTITY.test(text) ? cellText(decodeHTMLStrict(text)) : text;
}

/** The values of a cell that may hold several, on separate lines or between separators. */
export function cellValues(cell: unknown, separator: RegExp): string[] {
  return rawText(cell)
    .split('\n')
    .flatMap((line) => cellProse(line)?.split(separator) ?? [])
    .map(cellText)
    .filter((value) => value !== undefined);
}

function rawText(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'number' || typeof cell === 'bigint' || typeof cell === 'boolean') return String(cell);
  if (cell === null || typeof cell !== 'object') return '';
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '');
  return Array.isArray(cell) ? cell.map(rawText).filter(Boolean).join('; ') : JSON.stringify(cell);
}
