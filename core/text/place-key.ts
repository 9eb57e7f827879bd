import { fold, tidy } from './words.ts';

/** Wales's council areas, by the keys of their Welsh names, where those differ. */
const WELSH_NAMES = [
  ['abertawe', 'swansea'],
  ['bro morgannwg', 'vale of glamorgan'],
  ['caerdydd', 'cardiff'],
  ['caerffili', 'caerphilly'],
  ['casnewydd', 'newport'],
  ['castell nedd port talbot', 'neath port talbot'],
  ['merthyr tudful', 'merthyr tydfil'],
  ['pen y bont ar ogwr', 'bridgend'],
  ['sir benfro', 'pembrokeshire'],
  ['sir ddinbych', 'denbighshire'],
  ['sir fynwy', 'monmouthshire'],
  ['sir gaerfyrddin', 'carmarthenshire'],
  ['sir y fflint', 'flintshire'],
  ['tor faen', 'torfaen'],
  ['wrecsam', 'wrexham'],
  ['ynys mon', 'anglesey'],
] as const;

const OTHER_NAMES = new Map<string, string>([
  ['london', 'greater london'],
  ['hull', 'kingston upon hull'],
  ['east yorkshire', 'east riding of yorkshire'],
  ['western isles', 'na h eileanan siar'],
  ['rhondda cynon taff', 'rhondda cynon taf'],
  ...WELSH_NAMES,
]);

/** Scotland's registers add the council to a parish: "EDINBURGH (EDINBURGH, CITY OF)". */
const QUALIFIED = /^(.+?)\s*\(([^()]*)\)\s*$/;
/** Words of a key that a name may write otherwise, as "&" or "Saint". */
const UNSURE_WORDS = /\b(and|st)\b/g;

/** A form in which the names of one area are equal: "Bristol, City of", "City of Bristol" and "Bristol". */
export function placeKey(name: string): string {
  const folded = fold(name.replaceAll('&', ' and ')).replace(
    /( (county|(county )?borough|district))? council$/,
    '',
  );
  if (folded === 'city of london') return folded;
  const bare = folded
    .replace(/^(city of|county of|county|co|isles? of|the|sir(?= ynys )|(london|royal) borough of) /, '')
    .replace(/ (city of|county of|city|islands|the|unitary authority)$/, '')
    .replace(/\bsaint\b/g, 'st');
  return OTHER_NAMES.get(bare) ?? bare;
}

/** Tests whether a name means the same area as `wanted`. What is in brackets counts only if both have it. */
export function placeMatcher(wanted: string): (name: string) => boolean {
  const [key, qualifier] = keysOf(wanted);
  return (name) => {
    const [ownKey, ownQualifier = qualifier] = keysOf(name);
    return ownKey === key && (qualifier === undefined || ownQualifier === qualifier);
  };
}

/** Two names that `placeMatcher` takes for one area always share this key. */
export function unqualifiedKey(name: string): string {
  return keysOf(name)[0];
}

/** For a search by words: each name that `placeMatcher` accepts holds all the words of one of these. */
export function placeSpellings(name: string): string[] {
  const [key] = keysOf(name);
  const others = [...OTHER_NAMES].filter(([, usual]) => usual === key).map(([other]) => other);
  const spellings = [key, ...others].map((spelling) => tidy(spelling.replace(UNSURE_WORDS, '')) || spelling);
  // Some accents are found only as they are typed.
  return /[^ -~]/.test(name) ? [...spellings, name] : spellings;
}

function keysOf(name: string): [key: string, qualifier?: string] {
  const [, place = name, qualifier] = QUALIFIED.exec(name) ?? [];
  return qualifier === undefined ? [placeKey(place)] : [placeKey(place), placeKey(qualifier)];
}
