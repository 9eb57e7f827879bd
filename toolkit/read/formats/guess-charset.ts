import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { quote } from '../../../core/input-error.ts';

export interface CharsetGuess {
  readonly charset: string;
  /** Why it may be wrong, with a word to check it by. */
  readonly note?: string;
}

/** What British offices save text in, besides Unicode. Of two that fit equally, the earlier is taken. */
const CODE_PAGES = ['windows-1252', 'cp850', 'cp437', 'macintosh'];
const EVIDENCE_BYTES = 50_000;
const UTF8_SEQUENCE = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}/g;

/**
 * The encoding of text that declares none. Statistical detectors need far more accents than a British
 * table has and know no DOS code page, so each page is judged by whether its characters suit their neighbours.
 */
export async function guessCharset(chunks: AsyncIterable<Buffer>): Promise<CharsetGuess> {
  let [passages, valid] = ['', true];
  for await (const chunk of wholeCharacters(chunks)) {
    if (isAscii(chunk)) continue;
    const chunkIsValid = isUtf8(chunk);
    valid &&= chunkIsValid;
    if (!chunkIsValid || passages.length < EVIDENCE_BYTES) passages += accentedWords(chunk);
    if (!valid && passages.length > EVIDENCE_BYTES) break;
  }
  if (valid) return { charset: 'utf-8' };

  const bytes = Buffer.from(passages, 'latin1');
  const strays = passages.replace(UTF8_SEQUENCE, '').replace(/[ -~]/g, '').length;
  const sequences = passages.match(UTF8_SEQUENCE)?.length ?? 0;
  if (sequences >= strays) {
    const example = wordWith(/\uFFFD/, bytes.toString());
    return {
      charset: 'utf-8',
      note: `The file mixes UTF-8 with another encoding, so some characters are lost, as in ${example}. Save it again as UTF-8.`,
    };
  }
  const readings = CODE_PAGES.map((charset) => ({ charset, text: iconv.decode(bytes, charset) }));
  const best = readings.reduce((a, b) => (plausibility(b.text) > plausibility(a.text) ? b : a));
  const example = wordWith(/[^ -~]/, best.text);
  return {
    charset: best.charset,
    note: `The file does not name its encoding. Read as ${best.charset} it has ${example}; if that is wrong, set the charset.`,
  };
}

/** Each run of bytes beyond ASCII with the letters around it, one character to a byte. */
function accentedWords(bytes: Buffer): string {
  const text = bytes.toString('latin1');
  const runs = [...text.matchAll(/[\x80-\xFF][\w\x80-\xFF]*/g)];
  return runs
    .map(
      ({ 0: run, index }) =>
        `${/[!-~]*$/.exec(text.slice(Math.max(0, index - 20), index))?.[0] ?? ''}${run} `,
    )
    .join('');
}

/** The same bytes, in pieces that do not end in the middle of a UTF-8 character. */
async function* wholeCharacters(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = held.length > 0 ? Buffer.concat([held, chunk]) : chunk;
    const end = bytes.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
    const cut = (bytes[end] ?? 0) >= 0xc0 && end >= bytes.length - 4 ? end : bytes.length;
    yield bytes.subarray(0, cut);
    held = bytes.subarray(cut);
  }
  yield held;
}

/** Each pattern is a place where a character is at home, with how strongly that speaks for the page. */
const SIGNS: readonly (readonly [RegExp, number])[] = [
  [/(?<=[A-Za-z])[áàâäçéèêëíîïñóôöúûü]|[áàâäçéèêëíîïóôöúûü](?=[a-z])/g, 3],
  [/(?<=[A-Za-z])[ãåæìòõøùßœ]/g, 2],
  [/(?<![a-z])[ÁÀÂÄÅÆÇÉÈÊÎÓÔÖØÚÛÜ](?=[A-Za-z])|(?<=[A-Z]{2})[ÁÀÂÉÈÊÎÓÔÚÛ]/g, 1],
  [/(?<=[A-Za-z])’(?=[sSnNrRt]\b)|(?<=\b[ODd])’/g, 4],
  [/(?<=\S)[’”](?![A-Za-z])|(?<![A-Za-z])[‘“](?=\w)|(?<![A-Za-z])[–—](?![a-z])/g, 3],
  [/(?<=[A-Za-z])[’–—](?=[A-Za-z])/g, 3],
  [/£(?=\d)|(?<=\d)[°½¼¾×]|(?<=m)[²³]|(?<!\w)[©±•]|…(?!\w)|\u00A0/g, 3],
];

function plausibility(text: string): number {
  return SIGNS.reduce((sum, [pattern, weight]) => sum + (text.match(pattern)?.length ?? 0) * weight, 0);
}

function wordWith(character: RegExp, text: string): string {
  return quote(text.split(/[ ,;"|]/).find((word) => character.test(word)) ?? '');
}
