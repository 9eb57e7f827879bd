// The forms in which a column's name is compared with the names that are known.
import { words } from '../text/words.ts';

/** The words of a name, parted at punctuation and where camel case starts another: "mon", "type" of "MonType". */
export function nameWords(name: string): string[] {
  return words(name.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' '));
}
