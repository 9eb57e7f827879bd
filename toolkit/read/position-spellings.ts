// The ways of writing a position that can be known by their form alone, wherever the position is.
// Every pattern here is for text that has been through `plainText`.
import { parseGridRef } from '../../core/geo/grid-ref.ts';
import { stretchOf, type Stretch } from './plain-text.ts';

/** What follows a number that is a measurement, as in "300m north of". */
export const UNIT = String.raw` ?(?:[kcm]?m|(?:kilo)?met(?:re|er)s?|y(?:ar)?ds?|f(?:ee|oo)?t|miles?|k?g|(?:kilo)?grams?|oz|ha|hectares?|acres?)\b`;
export const YEAR = String.raw`(?:1\d|20)\d\d`;

const pattern = (...parts: string[]): RegExp => new RegExp(parts.join(''), 'giu');

const FRACTION = String.raw`(?:[.,]\d+)?`;
const SIXTIETHS = String.raw`\d\d?${FRACTION}`;
const NUMBER_START = String.raw`(?<!\d|\d[.,])-?`;
const HEMISPHERE = String.raw`(?: ?[NSEW]\b)`;
const WORD = String.raw`\p{L}{2,30}`;
const DIGIT_WORD = '(?:zero|oh|nought|one|two|three|four|five|six|seven|eight|nine)';

const DEGREES = [
  // -1.826 and 51,1789, but not "1.275 kilometres" or "5,000".
  pattern(NUMBER_START, String.raw`\d{1,3}(?:\.\d{3,}|,\d{4,})(?!\d|${UNIT})°?${HEMISPHERE}?`),
  // 51°10'44"N, 51d10m44sN and 51 degrees 10.73 minutes.
  pattern(
    String.raw`(?:\b[NSEW] ?)?${NUMBER_START}\d{1,3} ?(?:°|deg(?:ree)?s?\.?|[do*](?= ?${SIXTIETHS} ?['m]))`,
    String.raw` ?${SIXTIETHS}(?!\d)(?: ?(?:'|min(?:ute)?s?|m))?`,
    String.raw`(?: ?${SIXTIETHS}(?!\d)(?: ?(?:"|''|sec(?:ond)?s?|s(?=[NSEW]?\b)))?)?${HEMISPHERE}?`,
  ),
  // 51.18°N and 51 10 44 N, then N 51 10 44.
  pattern(NUMBER_START, String.raw`\d{1,3}(?:\.\d+ ?°?|(?:[ :]${SIXTIETHS}){1,2}) ?[NEW]\b(?! of\b)`),
  pattern(String.raw`\b[NEW] ?\d{1,3}[ :]\d\d?[ :.]\d+${FRACTION}(?!\d|${UNIT})`),
  // NMEA's 5110.732,N and aviation's 511044N.
  pattern(NUMBER_START, String.raw`(?:\d{4,7}\.\d+,?|\d{5,7})${HEMISPHERE}`),
];

const GRID_FIGURES = [
  // An easting and a northing in full, on any grid.
  pattern(NUMBER_START, String.raw`\d{6}(?:\.\d+)?[ ,;:/|_mENXY=-]{0,8}\d{5,7}(?:\.\d+)?(?!\d)`),
  // A reference without its letters.
  pattern(String.raw`\b(?!${YEAR} ${YEAR})(?:\d{3} \d{3}|\d{4} \d{4}|\d{5}[ ,/]{1,3}\d{5})\b(?!${UNIT})`),
  // Whatever figures are said to be a position.
  pattern(
    String.raw`(?<=\b(?:ngr|osgr|osgb(?:36)?|bng|gps|utm|itm|(?:grid|os|map) ?ref(?:erence)?|co-?ord(?:inate)?s?|`,
    String.raw`eastings?|northings?|lat(?:itude)?|lon(?:gitude)?|lng)[ .:=(]{1,3})`,
    String.raw`-?\d{2,}(?:[ .,/-]\d+){0,5}(?!\d|${UNIT})`,
  ),
  // The military grid, and radio amateurs' locators.
  pattern(String.raw`\b\d\d ?[C-X] ?[A-Z]{2} ?(?:\d{6,10}|\d{3,5} \d{3,5})\b`),
  pattern(String.raw`\b(?:I[NOP]|JO)\d\d[A-X]{2}(?:\d\d)?\b`),
  // Figures that are read out.
  pattern(String.raw`\b${DIGIT_WORD}(?:[ ,/-]{1,3}${DIGIT_WORD}){5,20}\b`),
];

/** What the name of a web site or a file ends in. Such a name has the form of a what3words address. */
const NAME_ENDING = '(?:com|org|net|gov|edu|info|scot|wales|cymru|jpe?g|png|gif|pdf|html?|aspx?|php)';

const CODES = [
  // WKT.
  pattern(
    String.raw`\b(?:SRID=\d+; ?)?(?:MULTI)?(?:POINT|LINESTRING|POLYGON) ?Z?M? ?`,
    String.raw`\([( ]*-?[\d.]+ [-\d .,()e]*\)`,
  ),
  // A postcode, which never ends in one of CIKMOV, and an Eircode.
  pattern(
    String.raw`(?<![A-Z\d])[A-Z]{1,2}\d[A-Z\d]?[ +_-]{0,2}\d(?!st|nd|rd|th|ft|yd)[ABD-HJLNP-UW-Z]{2}\b`,
  ),
  /\b[A-Z]{1,2}\d[A-Z\d]? ?\d(?:ST|ND|RD|TH|FT|YD)\b/g,
  /\b[AC-FHKNPRTV-Y]\d[\dW] ?[AC-FHKNPRTV-Y][\dAC-FHKNPRTV-Y]{3}\b/g,
  // A plus code.
  pattern(String.raw`\b[2-9CFGHJMPQRVWX]{4,8} ?\+ ?[2-9CFGHJMPQRVWX]{2,7}\b|\b[2-9CFGHJMPQRVWX]{8}\+`),
  // A geohash: one that begins as those of Britain and Ireland do, or any that is called one.
  pattern(String.raw`\b(?:g[bcf9](?!p\d+\b)|u[014](?!\d+\b))[\db-hjkmnp-z]{3,10}\b`),
  pattern(String.raw`(?<=\bgeohash[ :=]{1,3})[\db-hjkmnp-z]{4,12}\b`),
  // A what3words address: three words with stops between them, or any three that are called one.
  pattern(
    String.raw`(?<![\p{L}\d@]|\p{L}\.|://)(?!www\.)(?:\p{L}{3,30}\.){2}(?!${NAME_ENDING}\b)\p{L}{3,30}(?!\.?\p{L})`,
  ),
  pattern(
    String.raw`(?:///\s?|(?<=\b(?:w3w|what ?(?:3|three) ?words)(?: address| ref| location)?(?: is)?[ .:=(/"'-]{1,6}))`,
    String.raw`${WORD}(?:[ .,_/-]{1,3}${WORD}){2}`,
  ),
];

const SPELLINGS = [...DEGREES, ...GRID_FIGURES, ...CODES];

/** A grid square's letters, and then two numbers or one. */
const LETTERED = pattern(
  String.raw`(?<![A-Z])(?<letters>[A-Z]{1,2})[ .,:_/+(-]{0,3}`,
  String.raw`(?:E?\d{2,5}(?:E?[ .,/_+-]{1,3}N?|[EN])\d{2,5}|\d{4,12})(?!\d|${UNIT})`,
);
/** The 2 km square SU14H, and the 5 km square SU14SW, which may begin a site's number such as SU14SW101. */
const SUBDIVIDED = /(?<![A-Z])(?<letters>[A-Z]{1,2}) ?\d\d(?: ?[NS][EW](?<site>\d+)?|[A-NP-Z])(?![A-Z\d])/gi;
const SHEET_METRES = 5000;
/** Squares whose letters more often mean something else: "No. 223-245", "of 1914-1918", "A6003". */
const WORDLIKE = /^(?:[A-Z]|NO|OF|OR)$/i;

/**
 * Where a text has something in the form of a position.
 * @param ownLetters those of the 100 km squares in which the record lies, after which fewer figures are suspect.
 * @param metres the side of the square to which it is blurred.
 */
export function spelledPositions(text: string, ownLetters: readonly string[], metres: number): Stretch[] {
  const isOwn = (letters: string): boolean => ownLetters.includes(letters.toUpperCase());
  const isGridRef = ({ 0: found, groups: { letters = '' } = {} }: RegExpExecArray): boolean => {
    if (!isSquare(letters)) return false;
    const isCapitals = letters === letters.toUpperCase();
    const figures = found.replace(/\D/g, '').length;
    if (!WORDLIKE.test(letters)) return isCapitals || isOwn(letters) || figures >= 6;
    if (isOwn(letters) && (isCapitals || !/^(?:a|no)$/i.test(letters))) return true;
    return isCapitals && figures >= 6 && !/[.,-]/.test(found);
  };
  const isSubdivision = ({ 0: found, groups: { letters = '', site } = {} }: RegExpExecArray): boolean => {
    if (!isSquare(letters) || (site !== undefined && metres <= SHEET_METRES)) return false;
    // "SE 50m" is a distance, and "No 12A" a house.
    if (/ \d\d[A-Z]$/i.test(found) && (/m$/i.test(found) || WORDLIKE.test(letters))) return false;
    return isOwn(letters) || (letters === letters.toUpperCase() && !WORDLIKE.test(letters));
  };
  return [
    ...SPELLINGS.flatMap((spelling) => matchesOf(spelling, text)),
    ...matchesOf(LETTERED, text).filter(isGridRef),
    ...matchesOf(SUBDIVIDED, text).filter(isSubdivision),
  ].map(stretchOf);
}

function isSquare(letters: string): boolean {
  return parseGridRef(`${letters}11`) !== undefined;
}

/** Most texts match nothing, and `search` finds that out without copying the pattern as `matchAll` does. */
function matchesOf(spelling: RegExp, text: string): RegExpExecArray[] {
  return text.search(spelling) < 0 ? [] : [...text.matchAll(spelling)];
}
