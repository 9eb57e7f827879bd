import { tidy } from '../../core/text/words.ts';
import { BRIEF_TEXT_LENGTH, openingTexts, type XmlElement } from '../../core/xml/element.ts';

/** What an error element says, in its text or else its attributes. Empty for one that says there was no error. */
export function errorText(error: XmlElement): string {
  const values = Object.entries(error.attributes).flatMap(([name, value]) =>
    /^xmlns|:/.test(name) || /^(0|false)$/i.test(value) ? [] : value,
  );
  return tidy(openingTexts(error).join(' ')) || tidy(values.join(' ').slice(0, BRIEF_TEXT_LENGTH));
}
