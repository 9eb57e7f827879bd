// What a column's values show it to be, whatever it is called.
import { islandAt } from '../geo/land.ts';
import { locateSquare } from '../geo/location.ts';
import { words } from '../text/words.ts';
import { builtInTerms } from '../vocabulary/built-in-terms.ts';
import { cellValues, TERM_SEPARATOR } from './cell-text.ts';
import { nameWords } from './column-names.ts';
import { mostly, share, variety, type Column } from './column.ts';
import { islandOfCounty } from './county-names.ts';
import { findGridRef } from './find-grid-ref.ts';
import { parseDate } from './parse-date.ts';
import { isPeriod, parsePhase } from './parse-phase.ts';
import { parseDating } from './read-dating.ts';

/** Words of common types that the built-in thesaurus lacks. */
const MORE_TYPE_WORDS =
  'rath ringfort cashel souterrain fulacht fia holy well wedge court burnt cist dun bullaun ogham graveyard ' +
  'churchyard ditch pit bank hearth midden kiln furnace forge farmstead farm farmhouse cottage school inn hotel shop ' +
  'warehouse factory gate gatehouse lodge stable milestone trackway ridge furrow lynchet boundary pond camp ' +
  'findspot hoard scatter flint pottery sherd bead pin knife blade flake dagger bracelet pendant mount strap seal ' +
  'weight inhumation cremation grave rock art cup shieling sheepfold platform structure airfield museum ' +
  'awl axe axehead palstave chisel gouge sword rapier spear spearhead arrowhead halberd razor sickle ingot torc ' +
  'socketed flanged looped hammer punch adze saw';
const LINKING_WORDS = /^(and|or|of|site|possible|probable)$/;
/** Words within types that alone give only a material or a shape, as "stone" of "stone circle" does. */
const DESCRIBING =
  /^(flint|stone|rock|timber|iron|copper|tin|coal|lime|water|textile|cotton|round|long|linear|high|great|standing|deserted|burnt|public|country|historic|socketed|flanged|looped)$/;
const LONGEST_TYPE = 200;
/** Fewer words than this could all be of one length by chance. */
const LEAST_MNEMONICS = 10;
/** How sure or how exact something is, or what ground it stands on. No place is called so. */
const JUDGEMENT =
  /^(?:(?:un|im|in|not )?(?:precise|exact|certain|accurate|located|known|verified|confirmed)|tentative|approx\w*|estimated|probable|possible|definite|vague|centroid|good|fair|poor|high|medium|low|yes|no|true|false|in.?situ|original|moved|lost|inland|coastal|urban|rural|indoors?|outdoors?)\.?$/i;
/** A Wikidata item, or an area of the census. Both have the shape of an Irish grid reference. */
const OTHER_CODE = /^(Q\d+|[EKNSW]\d\d0\d{5})$/;
const POSTCODE = /^[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}$/i;
const SAYS_DATE = /\b(A\.?D|B\.?[CP]|BCE|CE)\b|\d(BC|AD)|cent|millenni|\bC\d\d\b/i;
const LINKS_PROSE = /\b(the|a|an|of|in|with|and|was|is|to|for|by|on|from|y|yn|ac)\b/;

let typeWords: ReadonlySet<string> | undefined;

function isTypeWord(word: string): boolean {
  typeWords ??= new Set([
    ...words(MORE_TYPE_WORDS),
    ...builtInTerms()
      .filter(({ thesaurus }) => thesaurus !== 'EVIDENCE')
      .flatMap(({ label, synonyms = [] }) => [label, ...synonyms.map((synonym) => synonym.label)])
      .flatMap(words),
  ]);
  return (
    typeWords.has(word) || typeWords.has(word.replace(/e?s$/, '')) || typeWords.has(word.replace(/s$/, ''))
  );
}

/** The words of the first type in a cell, without what is in brackets. */
function termWords(value: string): string[] {
  if (value.length > LONGEST_TYPE || value.includes('://')) return [];
  const [first = ''] = cellValues(value, TERM_SEPARATOR);
  return words(first.replace(/\(.*/, '')).filter((word) => !LINKING_WORDS.test(word));
}

/** "Round barrow" is a type. "Ash barrow" is a name, unless such values keep coming back. */
export function holdsTypes(column: Column): boolean {
  const isWholeTerm = (value: string): boolean => {
    const term = termWords(value);
    return term.every(isTypeWord) && !term.every((word) => DESCRIBING.test(word));
  };
  // Either half of "Ritual site - holy well" shows it to be a type.
  const isTerm = (value: string): boolean =>
    value.includes(' - ') ? parsePhase(value).types.some(isWholeTerm) : isWholeTerm(value);
  const endsAsTerm = (value: string): boolean => {
    const term = termWords(value);
    return term.length <= 4 && isTypeWord(term.at(-1) ?? '') && !DESCRIBING.test(term.at(-1) ?? '');
  };
  const recurs = new Set(column.judged).size > 2 && variety(column) <= 0.3;
  return (
    (mostly(column, 0.6, isTerm) || (recurs && mostly(column, 0.7, endsAsTerm))) && !holdsPeriods(column)
  );
}

/** Whether a fair share of the values have a word of some known type in them. */
export function mentionsTypes(column: Column): boolean {
  return share(column, (value) => termWords(value).some(isTypeWord)) >= 0.3;
}

export function holdsCounties(column: Column): boolean {
  return mostly(column, 0.7, (value) => islandOfCounty(value) !== undefined);
}

/** Periods, and perhaps centuries or years with an era among them. A bare number could be anything. */
export function holdsPeriods(column: Column): boolean {
  const isDating = (value: string): boolean => {
    if (value.length > LONGEST_TYPE || !/\p{L}/u.test(value) || /^C\d\d?$/i.test(value)) return false;
    const dating = parseDating(value);
    return isPeriod(value) || (dating !== undefined && (dating.periods.length > 0 || SAYS_DATE.test(value)));
  };
  return mostly(column, 0.6, isDating);
}

/** Sentences or phrases of at least so many words, which differ from row to row. */
export function holdsProse(column: Column, least: number): boolean {
  const isLong = (value: string): boolean => value.split(' ', least).length === least && !/^[[{]/.test(value);
  return (
    mostly(column, 0.5, isLong) &&
    share(column, (value) => LINKS_PROSE.test(value)) >= 0.5 &&
    variety(column) > 0.5
  );
}

/** Prose that could not be a long list of types and their dates. */
export function holdsSentences(column: Column): boolean {
  return holdsProse(column, 8) && share(column, (value) => /\b(the|was|is|were|which)\b/.test(value)) >= 0.5;
}

/** A short code with a figure in it, or a mnemonic such as "ABCAR", different in every row. */
export function holdsCodes(column: Column, rows: number): boolean {
  const isCode = (value: string): boolean =>
    /^(?=.*\d)[\w{][\w{}:/.-]{1,38}$/.test(value) &&
    /[A-Z].*\d|\d[:/-]\d+[:/-]/i.test(value) &&
    !POSTCODE.test(value) &&
    !parseDate(value, 'day-first') &&
    !/\.[a-z]{3,4}$/i.test(value);
  // Names in capitals are not all of one length.
  const isMnemonic = (value: string): boolean =>
    /^[A-Z][A-Z\d]{2,7}$/.test(value) && value.length === column.values[0]?.length;
  if (rows < 3 || new Set(column.values).size < rows) return false;
  return share(column, isCode) >= 0.95 || (rows >= LEAST_MNEMONICS && share(column, isMnemonic) >= 0.9);
}

/** As a column called Reference often does. */
export function holdsCitations(column: Column): boolean {
  return (
    share(column, (value) =>
      /\p{Ll}{3}.*[ (](1[5-9]|20)\d\d\b|(\p{L}{3}\S* .*){3}/u.test(value.slice(0, LONGEST_TYPE)),
    ) >= 0.5
  );
}

export function holdsJudgements(column: Column): boolean {
  return mostly(column, 0.5, (value) => JUDGEMENT.test(value));
}

/** A letter and a run of figures is an Irish grid reference only if nothing suggests another kind of code. */
export function holdsOtherCodes(column: Column): boolean {
  if (share(column, (value) => /^[A-Z]\d+$/i.test(value)) < 0.5) return false;
  const isInIreland = (value: string): boolean => {
    const square = findGridRef(value);
    const location = square && locateSquare(square);
    return location !== undefined && islandAt([location.longitude, location.latitude]) === 'Ireland';
  };
  return (
    nameWords(column.name).some((word) => /^(id|code|cd|no|number|qid|wikidata)$/.test(word)) ||
    share(column, (value) => OTHER_CODE.test(value)) >= 0.5 ||
    share(column, isInIreland) < 0.8
  );
}

/** Words that someone might search for, as opposed to numbers, codes, links, flags and data. */
export function holdsWords(column: Column): boolean {
  const isWords = (value: string): boolean => /(^|\s)\p{L}{4}/u.test(value) && !/:\/\/|^[[{]/.test(value);
  return share(column, isWords) >= 0.5 && !holdsJudgements(column) && new Set(column.judged).size > 1;
}
