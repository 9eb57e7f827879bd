// The rule by which a table's uid was guessed when mapping files had no version. People have linked to the records that
// it named, so it is kept as it was, and does not share the patterns that recognition goes on improving.
import type { Roles } from './assign-roles.ts';
import { POSITION_ROLES } from './column-mapping.ts';
import type { Column } from './column.ts';
import { columnKey, POSITION_NAMES } from './role-clues.ts';

const NUMBER = '(no|nr|num|number|id|uid|ref|reference|code)';
const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

const PLAIN_NAMES = [
  `uid|monuid|(her|smr|mon|monument|site|record|asset|find|pref|primary)${NUMBER}|prn`,
  'id|identifier|reference|ref|refno|referencenumber|unique(id|ref|reference)',
  `listentry${NUMBER}?|nhle${NUMBER}?|sam${NUMBER}|nprn|hobuid|canmoreid|desref`,
].map(whole);
const LIKELY_NAMES = [
  `(?!(object|f|ogcf|g|street|house|phone)${NUMBER}$).*${NUMBER}|key`,
  'objectid|fid|ogcfid|gid|oid',
].map(whole);

/**
 * The name of the column, in a list that is empty if rows were numbered.
 * @param named The roles that the user gave.
 * @param found All the roles, as they are recognised now.
 */
export function firstUid(columns: readonly Column[], rows: number, named: Roles, found: Roles): string[] {
  const positions = POSITION_ROLES.flatMap((role) => found[role] ?? []).filter((name) =>
    POSITION_NAMES.some((pattern) => pattern.test(columnKey(name))),
  );
  const taken = new Set([...Object.values(named).flat(), ...positions]);
  const free = columns.filter(({ name }) => !taken.has(name));
  const matching = (patterns: readonly RegExp[], distinctShare: number): Column[] =>
    patterns.flatMap((pattern) =>
      free.filter(
        ({ name, values }) => pattern.test(columnKey(name)) && new Set(values).size >= rows * distinctShare,
      ),
    );
  const [chosen] = [
    ...matching(PLAIN_NAMES, 0.9),
    ...matching(PLAIN_NAMES, 0.5),
    ...matching(LIKELY_NAMES, 1),
  ];
  return chosen ? [chosen.name] : [];
}
