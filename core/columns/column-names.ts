// The forms in which a column's name is compared with the names that are known.
import { words } from '../text/words.ts';

/** A shapefile cuts each name to this length, and services that are made from one keep the stumps. */
export const CUT_LENGTH = 10;
/** The words in which a known name may end. */
export const LAST_WORDS = (
  'authority category county date description district grade name number parish period reference summary ' +
  'title type class classification easting northing latitude longitude townland locality address'
).split(' ');
const GLUED = new RegExp(`^(.{2,}?)(${LAST_WORDS.join('|')}|desc)s?$`);
const SHORTEST_STUMP = 3;

/** Welsh headings, and the commonest Irish ones, word by word. */
const TRANSLATIONS = new Map(
  (
    'enw=name teitl=title safle=site heneb=monument adeilad=building math=type cyfnod=period dyddiad=date ' +
    'disgrifiad=description crynodeb=summary nodiadau=notes sir=county cymuned=community plwyf=parish tref=town ' +
    'lleoliad=location cyfeiriad=address awdurdod=authority unedol=unitary lleol=local gradd=grade rhif=number ' +
    'cyfeirnod=reference dwyreiniad=easting gogleddiad=northing lledred=latitude hydred=longitude dolen=link ' +
    'grid=grid ainm=name contae=county cineal=type ait=place'
  )
    .split(' ')
    .map((pair) => [pair.slice(0, pair.indexOf('=')), pair.slice(pair.indexOf('=') + 1)]),
);
const WELSH_PARTICLE = /^(y|yr|r|o)$/;

/** A last word that says how a value is written, and not what it is. */
const FILLER = /^(label|labels|en|eng|english|cy|txt|text|value|term|s|\d|desc|name|names|list)$/;
/** Words that make a column about the paperwork, a person or the surroundings, and not about the site. */
const ABOUT_SOMETHING_ELSE =
  /^(finder|findspot|lead$|person|field|(land)?owner(ship)?|recorder|record|user|author|contact|creat|modif|edit(or)?$|updat|file|geom|shape|image|photo|media|source|survey|excavat|event|visit|publi|designat|protect|risk|assess|data|entry|valid|land$|landscape|soil|geolog|road|country|region|parent|layer|licen|organi[sz]|institution|access|nearest|marker|icon|accura|condition|discover|found$|min$|max$|bbox|birth|death)/;
const ERA = /^(cal|calibrated|(cal)?(bce?|ad|ce|bp)|[abcd])$/;

/** The words of a name, parted at punctuation and where camel case starts another: "mon", "type" of "MonType". */
export function nameWords(name: string): string[] {
  return words(name.replace(/(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, ' '));
}

/** The key of a name that is wholly Welsh or Irish, whose nouns come first: "Enw'r safle" gives "sitename". */
export function translatedKey(name: string): string | undefined {
  const english = nameWords(name)
    .filter((word) => !WELSH_PARTICLE.test(word))
    .map((word) => TRANSLATIONS.get(word));
  return english.length > 0 && english.every(Boolean) ? english.reverse().join('') : undefined;
}

/** The key of a name without its era: "Start Date (BC)" gives "startdate". */
export function keyWithoutEra(name: string): string {
  return nameWords(name)
    .filter((word) => !ERA.test(word) && !/^\d+$/.test(word))
    .join('');
}

/**
 * The keys that a name has once its prefixes and fillers are left off: "Main_County_Label" has "county" among them.
 * There are none if a prefix changes the subject, as in "Finder Name".
 */
export function looseKeys(name: string): string[] {
  const parts = nameWords(name).flatMap(
    (word) => GLUED.exec(word)?.slice(1) ?? TRANSLATIONS.get(word) ?? word,
  );
  const stump = parts.at(-1) ?? '';
  if (name.length === CUT_LENGTH && stump.length >= SHORTEST_STUMP)
    parts[parts.length - 1] = LAST_WORDS.find((word) => word.startsWith(stump)) ?? stump;
  if (parts.some((word) => ABOUT_SOMETHING_ELSE.test(word))) return [];

  const keys: string[] = [];
  for (let end = parts.length; end > 0; end--) {
    for (let start = 0; start < end; start++) keys.push(parts.slice(start, end).join(''));
    if (!FILLER.test(parts[end - 1] ?? '')) break;
  }
  return keys;
}
