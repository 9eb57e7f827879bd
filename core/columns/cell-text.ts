import { decodeHTMLStrict } from 'entities';
import { tidy } from '../text/words.ts';

/** How R, SQL, GIS packages, spreadsheets and people write "nothing here". */
const NULL_MARKER = /^(?:na|#?n\/a|null|<null>|\(null\)|nan|nat|\\N|[-–—]{1,3}|\.)?$/i;
/** Fixed-width exports pad with NULs, and XML can carry no such character. */
const CONTROL = /\p{Cc}/gu;
const UNTIDY = /\s\s|[^\S ]|\p{Cc}/u;
const ENTITY = /&#?\w+;/;
/** Only the names of HTML's elements, so that "<unknown>" and "depth <5 m" stay as they are. */
const INLINE_TAG =
  /<\/?(?:a|abbr|b|big|cite|code|em|font|i|o:p|s|small|span|strong|sub|sup|u)(?:\s[^<>=]*=[^<>]*|\s*)>/gi;
const BLOCK_TAG =
  /<\/?(?:blockquote|body|br|center|d[dlt]|div|figure|h[1-6r]|html|img|li|[ou]l|p|pre|t[dhr]|table|tbody|thead)(?:\s[^<>=]*=[^<>]*|\s*\/?)>/gi;
const UNSHOWN = /<!--.*?(?:-->|$)|<(script|style)\b.*?(?:<\/\1>|$)/gis;

/** Names have commas of their own: "Bristol, City of", "Wren, Christopher". */
export const NAME_SEPARATOR = /[;|]/;
export const TERM_SEPARATOR = /(?:[;|,]| \/ )(?![^(]{0,500}\))/;

/** An honest "we do not know", which is no mistake, and says nothing of what its column holds. */
export const UNKNOWN =
  /^(\?+|0(\.0+)?|none|nil|unknown|uncertain|undated|ungraded|not (known|applicable|listed|recorded|given|stated|specified)|n\.?d\.?)$/i;

/** A cell as one line of text. Undefined when it is empty or holds a null marker. */
export function cellText(cell: unknown): string | undefined {
  const raw = rawText(cell).trim();
  const text = UNTIDY.test(raw) ? tidy(raw.replace(CONTROL, ' ')) : raw;
  return text.length <= 6 && NULL_MARKER.test(text) ? undefined : text;
}

/** A cell as prose, without the HTML tags and entities that web databases leave in their exports. */
export function cellProse(cell: unknown): string | undefined {
  const written = cellText(cell);
  const text = written?.includes('<') ? cellText(withoutTags(written)) : written;
  // "None" is Python's null, though in an unrecognised column it may be an answer.
  if (text === undefined || text === 'None' || text === 'NONE') return undefined;
  return ENTITY.test(text) ? cellText(decodeHTMLStrict(text)) : text;
}

/** The values of a cell that may hold several, on separate lines or between separators. */
export function cellValues(cell: unknown, separator: RegExp): string[] {
  const text = rawText(cell);
  if (text === '') return [];
  // Most cells hold one value that needs no tidying.
  if (!separator.test(text) && cellProse(text) === text) return [text];
  return (text.includes('<') ? withoutTags(text) : text)
    .split('\n')
    .flatMap((line) => cellProse(line)?.split(separator) ?? [])
    .map(cellText)
    .filter((value) => value !== undefined);
}

function withoutTags(html: string): string {
  return html.replace(UNSHOWN, '').replace(INLINE_TAG, '').replace(BLOCK_TAG, '\n');
}

function rawText(cell: unknown): string {
  if (typeof cell === 'string') return cell;
  if (typeof cell === 'number' || typeof cell === 'bigint' || typeof cell === 'boolean') return String(cell);
  if (cell === null || typeof cell !== 'object') return '';
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '');
  return Array.isArray(cell) ? cell.map(rawText).filter(Boolean).join('; ') : JSON.stringify(cell);
}
