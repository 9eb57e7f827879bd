import { fold } from '../text/words.ts';

const OTHER_NAMES = new Map([
  ['london', 'greater london'],
  ['hull', 'kingston upon hull'],
  ['east yorkshire', 'east riding of yorkshire'],
  ['western isles', 'na h eileanan siar'],
  ['ynys mon', 'anglesey'],
]);

/** A form in which the names of one area are equal: "Bristol, City of", "City of Bristol" and "Bristol". */
export function placeKey(name: string): string {
  const folded = fold(name.replaceAll('&', ' and '));
  if (folded === 'city of london') return folded;
  const bare = folded
    .replace(
      /^(city of|county of|county|co|isles? of) | (city of|county of|city|islands|unitary authority)$/g,
      '',
    )
    .replace(/\bsaint\b/g, 'st');
  return OTHER_NAMES.get(bare) ?? bare;
}
