import { useOstn15 } from '../geo/crs.ts';
import { Periods, STANDARD_PERIODS } from '../time/periods.ts';
import { Gazetteer } from './gazetteer.ts';
import { Thesaurus } from './thesaurus.ts';

export interface Vocabulary {
  readonly periods: Periods;
  readonly thesaurus: Thesaurus;
  readonly gazetteer: Gazetteer;
}

/**
 * The built-in vocabularies, with what some files or folders add. Each file's kind is told by its content.
 * The OSTN15 grid, if it is among them, is put to use for every later conversion: see `useOstn15`.
 * @throws InputError for a file that cannot be read.
 */
export async function loadVocabulary(paths: readonly string[]): Promise<Vocabulary> {
  const found = paths.length === 0 ? [] : await (await import('./read-paths.ts')).readPaths(paths);
  for (const { ostn15 } of found) if (ostn15) useOstn15(ostn15);
  return {
    periods: new Periods([...STANDARD_PERIODS, ...found.flatMap(({ periods = [] }) => periods)]),
    thesaurus: new Thesaurus(found.flatMap(({ terms = [] }) => terms)),
    gazetteer: new Gazetteer(found.flatMap(({ places = [] }) => places)),
  };
}
