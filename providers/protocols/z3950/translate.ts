import iconv from 'iconv-lite';
import { z } from 'zod';
import { fold } from '../../../core/text/words.ts';
import { ProviderError } from '../../provider-error.ts';
import { textSetting } from '../../settings.ts';
import {
  indexesFor,
  type AccessPoint,
  type TargetIndexes,
  type Indexes,
} from '../../families/bibliographic/access-points.ts';
import { writeClause, type Clause, type Term } from '../../families/bibliographic/clause.ts';
import { OID } from './messages/apdu.ts';
import { IMPLEMENTATION_NAME } from './messages/init.ts';
import type { Attribute, Rpn } from './messages/rpn.ts';

/** An index, as the attributes that pick it. */
export type Attributes = readonly Attribute[];

const SETS = new Map([
  ['bib-1', undefined],
  ['geo', OID.geo],
]);
const ONE_ATTRIBUTE = /^(?:(bib-1|geo|[0-2](?:\.\d{1,9})+):)?(\d{1,4})=(\S+)$/i;

/** Written as in YAZ's queries, "1=5001 4=109", with "geo:" or an OID before one from another set than Bib-1. */
export const attributesSetting = textSetting.transform((text, context) => {
  const attributes = parseAttributes(text);
  if (!attributes) context.addIssue('Expected attributes as type=value, such as "1=5001 4=109".');
  return attributes ?? z.NEVER;
});

/** The Bath profile's, and for the rest the Dublin Core meanings that HEIRPORT gave them. */
const USUAL = indexes({
  any: '1=1016',
  title: '1=4',
  subject: '1=21',
  author: '1=1003',
  who: ['1=1003', '1=1018'],
  place: '1=1110',
  period: '1=1110',
  uid: '1=12',
});

const ZEBRA = { ...USUAL, ...indexes({ all: '1=_ALLRECORDS' }) };

/** What the toolkit's server has. Bib-1 leaves the numbers from 5000 for local use. */
export const TOOLKIT_ATTRIBUTES = {
  who: '1=1003',
  what: '1=5009',
  place: '1=58',
  period: false,
  startYear: '1=5007',
  endYear: '1=5008',
  easting: '1=5001',
  northing: '1=5002',
  box: 'geo:1=2060',
  all: '1=1016',
} as const;

const TOOLKIT = indexes(TOOLKIT_ATTRIBUTES);

/** What goes with each comparison, unless the index's own attributes say otherwise. The first is Bath's keyword. */
const COMPARISONS: Readonly<Record<Term['comparison'], Attributes>> = {
  word: known('2=3 3=3 4=2 5=100 6=1'),
  phrase: known('2=3 3=3 4=1 5=100 6=1'),
  'at least': known('2=4 4=109'),
  'at most': known('2=2 4=109'),
  overlaps: known('geo:2=7 geo:4=201'),
  always: known('2=103'),
};

/**
 * A target's indexes: those that the operator stated, and defaults chosen by the name that it gives at Init.
 */
export function indexesOf(
  implementation: string,
  stated: Indexes<Attributes>,
): Pick<TargetIndexes<Attributes>, 'stated' | 'assumed'> {
  if (implementation === IMPLEMENTATION_NAME) return { assumed: USUAL, stated: { ...TOOLKIT, ...stated } };
  return { assumed: implementation.startsWith('Zebra') ? ZEBRA : USUAL, stated };
}

export function toRpn(clause: Clause, targetIndexes: TargetIndexes<Attributes>, charset = 'utf-8'): Rpn {
  return writeClause<Rpn>(clause, {
    term: ({ point, comparison, value }) =>
      indexesFor(targetIndexes, point).map((own) => {
        const usual = COMPARISONS[comparison].filter(({ type }) => !own.some((each) => each.type === type));
        return { kind: 'term', attributes: [...own, ...usual], term: encodeTerm(value, charset) };
      }),
    join: (kind, left, right) => ({ kind, left, right }),
  });
}

/** A letter that the character set lacks would go as "?", which some targets take for a wildcard. */
function encodeTerm(value: string, charset: string): Buffer {
  for (const spelling of [value, fold(value)]) {
    const bytes = iconv.encode(spelling, charset);
    if (iconv.decode(bytes, charset) === spelling) return bytes;
  }
  throw new ProviderError(`The provider's character set, ${charset}, lacks some of these letters.`, {
    unsupported: true,
  });
}

function parseAttributes(text: string): Attributes | undefined {
  const attributes = [];
  for (const written of text.replaceAll('@attr', '').trim().split(/\s+/)) {
    const [, prefix = 'bib-1', type, value] = ONE_ATTRIBUTE.exec(written) ?? [];
    if (value === undefined) return undefined;
    const set = /^\d/.test(prefix) ? prefix : SETS.get(prefix.toLowerCase());
    attributes.push({ set, type: Number(type), value: /^\d{1,9}$/.test(value) ? Number(value) : value });
  }
  return attributes;
}

function known(text: string): Attributes {
  return parseAttributes(text) ?? [];
}

function indexes(written: Partial<Record<AccessPoint, string | string[] | false>>): Indexes<Attributes> {
  const entries = Object.entries(written).map(
    ([point, texts]) => [point, texts ? [texts].flat().map(known) : []] as const,
  );
  return Object.fromEntries(entries);
}
