import { standardPeriods } from '../time/periods.ts';
import type { YearSpan } from '../time/years.ts';
import { cellValues } from './cell-text.ts';
import { parseYears } from './parse-years.ts';

/** A type, with whatever its brackets say of its date. */
export interface Phase {
  readonly types: readonly string[];
  readonly periods?: readonly string[];
  readonly years?: YearSpan;
}

/** What Canmore writes as a period, though it has no standard years. */
const UNDATED =
  /^(period (unassigned|unknown|uncertain)|(unknown|uncertain) (date|period)|unknown|undated|norse|pictish)$/i;
/** What HBSMR may add after a phase's years. */
const DATE_QUALIFIER = / \((between|throughout|occasionally|at some time)\)(?=\))/gi;
/** A search for cairns wants "CAIRN (POSSIBLE)", "CAIRN(S)" and "Cairn [site of]". */
const QUALIFIER =
  / ?[([](?:poss(?:ibl[ey]|\.)?|prob(?:abl[ey]|\.)?|uncertain|alleged|reputed|former|disused|destroyed|ruin(?:s|ed)?|(?:site|remains)(?: of)?|e?s|\?)[)\]]/gi;

/** Ireland writes a class, and then which kind of it: "Castle - tower house", "House - 17th century". */
const CLASS_AND_KIND = /^(\p{Lu}[\p{Ll} -]+?) - (.+)$/u;
/** A kind that has a name or a date in it is no type by itself. */
const PLAIN_KIND = /^(?!unclassified)[\p{Ll} -]+$/u;

/** Anything longer is prose, which would be slow to search for dates. */
const LONGEST_TYPE = 1000;

/** Whether a label names one of the standard periods or a century. */
export function isPeriod(label: string): boolean {
  return standardPeriods.spansOf(label).length > 0;
}

/**
 * Reads one type as HBSMR writes it, "ROUND BARROW (Bronze Age - 2350 BC? to 701 BC)", or as Canmore does,
 * "BARRACKS (18TH CENTURY)(19TH CENTURY)". Other brackets are part of the term: "BANK (EARTHWORK)".
 */
export function parsePhase(written: string): Phase {
  if (written.length > LONGEST_TYPE) return { types: [written] };
  if (!/[([]/.test(written)) return { types: narrowestFirst(written) };
  if (!written.endsWith(')')) return { types: withAndWithoutQualifiers(written) };
  const periods: string[] = [];
  let years: YearSpan | undefined;
  const plain = written.replace(DATE_QUALIFIER, '').replaceAll(') - (', ' to ');
  const type = plain.replace(/(?<=.) ?\(([^()]+)\)/g, (_, inside: string) => {
    const [, named = '', dates = ''] = /^(.+?) - (.+)$/.exec(inside) ?? [];
    const stated = parseYears(dates);
    if (!stated && !isPeriod(inside) && !UNDATED.test(inside)) return ` (${inside})`;
    periods.push(stated ? named : inside);
    years ??= stated;
    return '';
  });
  return { types: withAndWithoutQualifiers(type), periods, years };
}

function withAndWithoutQualifiers(type: string): string[] {
  return [type, type.replace(QUALIFIER, '') || type].flatMap(narrowestFirst);
}

/**
 * "Defence > Castle" is a castle, and a defence. "RATH: LISNAGADE" is a rath, whatever follows the colon.
 * Ireland's "Megalithic tomb - passage tomb" is both of those.
 */
function narrowestFirst(type: string): string[] {
  if (type.includes('>')) return cellValues(type, />/).reverse();
  const [, broad, narrow] = type.includes(' - ') ? (CLASS_AND_KIND.exec(type) ?? []) : [];
  if (broad && narrow) return PLAIN_KIND.test(narrow) ? [type, narrow, broad] : [type, broad];
  const beforeColon = /^([^:(]*[^:( ]) ?: /.exec(type)?.[1];
  return beforeColon === undefined ? [type] : [type, beforeColon];
}
