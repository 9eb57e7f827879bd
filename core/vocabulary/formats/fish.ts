import { InputError, quote } from '../../input-error.ts';
import type { TermName } from '../../query/query.ts';
import { fold } from '../../text/words.ts';
import { ListMap } from '../list-map.ts';
import type { TermEntry } from '../term.ts';
import { readTable, type Row } from './table.ts';
import { thesaurusNamed } from './thesaurus-named.ts';

/** The tables of a FISH download, and the columns that tell them apart. */
const TABLES = {
  ThesaurusTerms: ['THE_TE_UID', 'TERM'],
  ThesaurusTermUses: ['TH_T_U_UID', 'TERM', 'BROAD_TERM_U_UID'],
  ThesaurusTermPreferences: ['THE_TE_UID_1', 'THE_TE_UID_2'],
  ClassificationGroups: ['CLA_GR_UID', 'NAME'],
  ThesaurusTermRelations: ['TH_T_U_UID_1', 'TH_T_U_UID_2'],
  ThesaurusVersion: ['VERSIONNUMBER'],
};

/** What FISH's own class numbers stand for, should ClassificationGroups be missing. */
const CLASSES: Row = { 92: 'Evidence', 128: 'Object' };

export interface FishTable {
  readonly name: string;
  readonly rows: readonly Row[];
}

export function readFishTable(text: string): FishTable | undefined {
  const nameOf = (columns: readonly string[]): string | undefined =>
    Object.entries(TABLES).find(([, needed]) => needed.every((column) => columns.includes(column)))?.[0];
  const table = readTable(text, (columns) => nameOf(columns) !== undefined);
  return table && { name: nameOf(table.columns) ?? '', rows: table.rows };
}

/**
 * The terms in the tables of one download. Its hierarchy links uses, not terms: a term has one use for each
 * place that it stands in, and a use names its term only by text.
 */
export function joinFishTables(tables: readonly FishTable[]): TermEntry[] {
  const rowsOf = (name: keyof typeof TABLES): Row[] =>
    tables.filter((table) => table.name === name).flatMap(({ rows }) => rows);
  for (const name of ['ThesaurusTerms', 'ThesaurusTermUses', 'ThesaurusTermPreferences']) {
    if (tables.some((table) => table.name === name)) continue;
    throw new InputError(
      'BAD_FILE',
      `FISH's ${name}.csv is missing. Give the whole zip file, or its folder.`,
    );
  }

  const damaged = rowsOf('ThesaurusTerms').find((row) => row.TERM && !/^\d+$/.test(row.THE_TE_UID ?? ''));
  if (damaged) {
    const fault = `The term ${quote(damaged.TERM ?? '')} has ${quote(damaged.THE_TE_UID ?? '')} for its uid.`;
    throw new InputError('BAD_FILE', `${fault} Use the files as FISH publishes them.`);
  }

  const terms = new Map(rowsOf('ThesaurusTerms').map((row) => [row.THE_TE_UID, row]));
  const synonyms = new ListMap<string | undefined, TermName>();
  const notPreferred = new Set<string | undefined>();
  for (const { THE_TE_UID_1: uid, THE_TE_UID_2: preferred } of rowsOf('ThesaurusTermPreferences')) {
    const label = terms.get(uid)?.TERM;
    if (label === undefined || !terms.has(preferred)) continue;
    synonyms.add(preferred, { uid, label });
    notPreferred.add(uid);
  }

  const keyOf = ({ CLA_GR_UID = '', TERM = '' }: Row): string => `${CLA_GR_UID} ${fold(TERM)}`;
  const uses = new ListMap<string, Row>();
  for (const use of rowsOf('ThesaurusTermUses')) uses.add(keyOf(use), use);
  const labels = new Map(rowsOf('ThesaurusTermUses').map((use) => [use.TH_T_U_UID, use.TERM]));
  const classes = new Map(rowsOf('ClassificationGroups').map((group) => [group.CLA_GR_UID, group.NAME]));

  return [...terms.values()].flatMap((row): TermEntry[] => {
    const { THE_TE_UID: uid, TERM: label, SCOPE_NOTE: note, CLA_GR_UID: group = '' } = row;
    if (uid === undefined || label === undefined || notPreferred.has(uid)) return [];
    const own = uses.at(keyOf(row));
    // A candidate with no place in the hierarchy is marked "do not use", and would pass for a top term.
    if (row.STATUS?.toUpperCase() === 'C' && own.length === 0) return [];
    return [
      {
        uid,
        label,
        note,
        thesaurus: thesaurusNamed(classes.get(group) ?? CLASSES[group] ?? ''),
        broader: own.flatMap((use) => labels.get(use.BROAD_TERM_U_UID ?? '') ?? []),
        synonyms: synonyms.at(uid),
        aliases: own.flatMap((use) => use.TH_T_U_UID ?? []),
      },
    ];
  });
}
