import type { Box } from '../../../core/geo/box.ts';
import { textsOf } from '../../../core/query/matcher.ts';
import { EVERYTHING, type Query, type TextField } from '../../../core/query/query.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { decodeText } from '../../../core/text/decode.ts';
import { fold, tidy, words } from '../../../core/text/words.ts';
import { OID } from '../../../providers/protocols/z3950/messages/apdu.ts';
import { BIB1, Diagnostic } from '../../../providers/protocols/z3950/messages/diagnostic.ts';
import { ATTRIBUTE, type RpnTerm } from '../../../providers/protocols/z3950/messages/rpn.ts';
import { SYSTEM_USE, systemNamedBy } from './reference-system.ts';
import { selectBox, selectNumber, selectPlaced, NUMERIC_INDEXES } from './select-number.ts';
import type { Selection } from './selection.ts';

interface TextIndex {
  readonly field: TextField;
  /** Its values, where they are only some of the field's. */
  readonly texts?: (record: HeritageRecord) => readonly string[];
}

const TEXT_INDEXES: readonly (readonly [uses: readonly number[], TextIndex])[] = [
  [[1016, 1017, 1035], { field: 'any' }],
  [[4, 1097], { field: 'title' }],
  [[21, 1099], { field: 'type' }],
  [[1, 2, 1002, 1003, 1018, 1098, 1101], { field: 'who' }],
  [[58], { field: 'place' }],
  [[5009], { field: 'what' }],
  [[62, 1100], { field: 'what', texts: ({ summary = '', description = '' }) => [summary, description] }],
  [[5006], { field: 'any', texts: ({ periods }) => periods }],
  [[1110], { field: 'any', texts: (record) => [...record.periods, ...textsOf(record, 'place')] }],
];
const UID_USES = [12, 1007, 1032, 1104];
const BOX_USE = 2060;

const RELATION = { equal: 3, alwaysMatches: 103 } as const;
const POSITION = { first: 1, firstInSubfield: 2, any: 3 } as const;
const STRUCTURE = {
  phrase: 1,
  word: 2,
  key: 3,
  wordList: 6,
  name: 101,
  freeText: 105,
  localNumber: 107,
} as const;
const TRUNCATION = { right: 1, none: 100 } as const;
const COMPLETENESS = { incomplete: 1, subfield: 2, field: 3 } as const;

type Given = Partial<Record<keyof typeof ATTRIBUTE, number | string>>;

/**
 * @param crs the system of any X or Y co-ordinate.
 * @throws Diagnostic that names the attribute which cannot be honoured. None is ever ignored.
 */
export function selectTerm(term: RpnTerm, crs: Box['crs'] = 'BRITISH_GRID'): Selection {
  const given = attributesOf(term);
  const { use = 1016, relation } = given;
  const text = tidy(decodeText(term.term));
  if (relation === RELATION.alwaysMatches && (use === 1016 || use === '_ALLRECORDS'))
    return { query: EVERYTHING };
  if (use === BOX_USE) return selectBox(text, given.relation);

  const isAmong = (uses: readonly number[]): boolean => uses.some((each) => each === use);
  const index = TEXT_INDEXES.find(([uses]) => isAmong(uses))?.[1];
  const numeric = NUMERIC_INDEXES.get(use);
  if (!index && !numeric && !isAmong([...UID_USES, SYSTEM_USE]))
    throw new Diagnostic(BIB1.unsupportedUse, use);
  check(given.position, POSITION, BIB1.unsupportedPosition);
  check(given.truncation, index ? TRUNCATION : { none: TRUNCATION.none }, BIB1.unsupportedTruncation);
  check(given.completeness, COMPLETENESS, BIB1.unsupportedCompleteness);
  check(given.structure, numeric ? { word: 2, year: 4, number: 109 } : STRUCTURE, BIB1.unsupportedStructure);
  if (numeric) return selectNumber(numeric, text, crs, relation);
  check(relation, { equal: RELATION.equal }, BIB1.unsupportedRelation);
  if (use === SYSTEM_USE) return selectPlaced(systemNamedBy(term));
  return index ? selectText(index, text, given) : { query: { kind: 'uid', uid: text } };
}

/** Covers the Bath profile's keyword, truncated keyword, exact, first words and first characters searches. */
function selectText({ field, texts }: TextIndex, text: string, given: Given): Selection {
  const isWhole = (given.completeness ?? COMPLETENESS.incomplete) !== COMPLETENESS.incomplete;
  const isFirst = isWhole || (given.position ?? POSITION.any) !== POSITION.any;
  const isPhrase = isFirst || given.structure === STRUCTURE.phrase;
  const isTruncated = given.truncation === TRUNCATION.right;
  const wanted = words(text);
  if (wanted.length === 0) throw new Diagnostic(BIB1.malformedTerm, 'The term has no letters or digits.');
  const containing = (some: readonly string[]): Query =>
    some.length === 0
      ? EVERYTHING
      : { kind: 'text', field, match: isPhrase ? 'EXACT' : 'ALL', text: some.join(' ') };
  if (!texts && !isFirst && !isTruncated) return { query: containing(wanted) };

  // With a space at each end of a value, a space in a needle marks the edge of a word.
  const needles = isPhrase ? [wanted.join(' ')] : wanted;
  const tests = needles.map((needle, position) => {
    const isOpen = isTruncated && position === needles.length - 1;
    const marked = ` ${needle}${isOpen ? '' : ' '}`;
    if (isWhole && !isOpen) return (value: string) => value === marked;
    return (value: string) => (isFirst ? value.startsWith(marked) : value.includes(marked));
  });
  return {
    query: containing(isTruncated ? wanted.slice(0, -1) : wanted),
    keep(record) {
      const values = (texts?.(record) ?? textsOf(record, field)).map((value) => ` ${fold(value)} `);
      return tests.every((test) => values.some(test));
    },
  };
}

function attributesOf({ attributes }: RpnTerm): Given {
  const given: Given = {};
  for (const { set = OID.bib1, type, value } of attributes) {
    // The GEO set takes in all of Bib-1.
    if (set !== OID.bib1 && set !== OID.geo) throw new Diagnostic(BIB1.unsupportedAttributeSet, set);
    const name = Object.entries(ATTRIBUTE).find(([, number]) => number === type)?.[0];
    if (name === undefined) throw new Diagnostic(BIB1.unsupportedAttributeType, type);
    if (name in given) throw new Diagnostic(BIB1.unsupportedCombination, `Type ${type} is given twice.`);
    Object.assign(given, { [name]: value });
  }
  return given;
}

function check(
  value: number | string | undefined,
  known: Readonly<Record<string, number>>,
  condition: number,
): void {
  if (value !== undefined && !Object.values(known).some((each) => each === value))
    throw new Diagnostic(condition, value);
}
