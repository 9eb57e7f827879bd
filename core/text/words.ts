const ASCII = /^[ -~\s]*$/;

/** Letters that Unicode does not decompose, but that people type without their stroke or ligature. */
const PLAIN: Readonly<Record<string, string>> = { æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ß: 'ss', ı: 'i' };

/** The words of a text as every search sees them: lower case, without accents, split at punctuation. */
export function words(text: string): string[] {
  if (ASCII.test(text)) return text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
  const folded = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/\p{M}/gu, '')
    .replace(/[æœøłđßı]/g, (letter) => PLAIN[letter] ?? letter);
  return folded.match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** A form in which two spellings of one name are equal: "St. Mary's" and "st mary s". */
export function fold(text: string): string {
  return words(text).join(' ');
}

/** Trims, and turns each run of white space into one space. */
export function tidy(text: string): string {
  return text.replace(/\s\s+|[^\S ]/g, ' ').trim();
}
