// Text can be written in many ways that look alike. Patterns are tried on one plain form of it, and what they find
// is traced back, so that the rest of the text stays as its author wrote it.
import { decodeHTMLStrict } from 'entities';

/** Part of a text, from `start` up to but not including `end`. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
}

export interface PlainText {
  readonly text: string;
  /** The stretch of the original from which a stretch of `text` was made. */
  traceBack(stretch: Stretch): Stretch;
}

/** An escaped character from a web address, an HTML entity, or any character but printable ASCII. */
const UNUSUAL = /%[2-7][\da-f]|%c2%[ab][\da-f]|%e2%[89][\da-f]%[89ab][\da-f]|&#?\w{1,8};|[^ -~]/giu;
const DIGIT = /^\p{Nd}$/u;
const LOOKALIKES: readonly (readonly [written: RegExp, plain: string])[] = [
  [/[\p{Cf}\p{M}]/u, ''],
  [/\s/u, ' '],
  [/[º˚ᵒ]/u, '°'],
  [/[′’‘´ʹʼ]/u, "'"],
  [/[″”“ʺ]/u, '"'],
  [/[\p{Pd}−]/u, '-'],
  [/[·•。]/u, '.'],
];

/** The text with ASCII digits, spaces and marks, and without escapes or invisible characters. */
export function plainText(original: string): PlainText {
  if (original.search(UNUSUAL) < 0) return { text: original, traceBack: (stretch) => stretch };
  // Where in the original each character of the plain text, and its end, came from.
  const origins: number[] = [];
  let copied = 0;
  const text = original.replace(UNUSUAL, (written: string, at: number) => {
    for (; copied < at; copied++) origins.push(copied);
    const plain = plainForm(unescaped(written));
    origins.push(...new Array<number>(plain.length).fill(at));
    copied += written.length;
    return plain;
  });
  for (; copied <= original.length; copied++) origins.push(copied);
  return {
    text,
    traceBack: ({ start, end }) => ({ start: origins[start] ?? 0, end: origins[end] ?? original.length }),
  };
}

/** Where a match lies in the text that was searched. */
export function stretchOf({ index, 0: found }: RegExpExecArray): Stretch {
  return { start: index, end: index + found.length };
}

function unescaped(written: string): string {
  return written.startsWith('%') ? decodeURIComponent(written) : decodeHTMLStrict(written);
}

function plainForm(character: string): string {
  if (DIGIT.test(character)) return String(valueOfDigit(character));
  const lookalike = LOOKALIKES.find(([written]) => written.test(character));
  return lookalike ? lookalike[1] : character.normalize('NFKC');
}

/** Unicode keeps every script's digits together, in order from 0 to 9. */
function valueOfDigit(digit: string): number {
  const code = digit.codePointAt(0) ?? 0;
  let zero = code;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero--;
  return (code - zero) % 10;
}
