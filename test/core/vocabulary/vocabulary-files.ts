import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { loadVocabulary } from '../../../core/vocabulary/vocabulary.ts';

/** Writes some files to a folder that lasts for one test. */
export function folderOf(files) {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-vocabulary-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Loads files whose names say nothing of what they hold. */
export function vocabularyOf(...contents) {
  const folder = folderOf({ ...contents });
  return loadVocabulary(contents.map((_, at) => join(folder, String(at))));
}

/** An invented thesaurus in FISH's tables. A sty has two broader terms, and a "pound" two meanings. */
export const FISH_TABLES = {
  'ThesaurusTerms.csv': `THE_TE_UID,TERM,SCOPE_NOTE,CLA_GR_UID,STATUS
1,FARMING,"Crops, and beasts.",1,P
2,PEN,,1,P
3,STY,,1,P
4,SHED,,1,P
5,Twlc Môch,,1,N
6,Pound,,1,N
7,GAOL,,1,P
8,LEFTOVER,,1,C
`,
  'ThesaurusTermUses.csv': `TH_T_U_UID,TERM,CLA_GR_UID,BROAD_TERM_U_UID
101,FARMING,1,
102,PEN,1,101
103,STY,1,102
104,SHED,1,101
105,STY,1,104
107,GAOL,1,
`,
  'ThesaurusTermPreferences.csv': 'THE_TE_UID_1,THE_TE_UID_2\n5,3\n6,2\n6,7\n',
};
