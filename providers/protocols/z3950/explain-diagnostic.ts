import { fitToShow, ProviderError } from '../../provider-error.ts';
import type { Diagnostic } from './messages/diagnostic.ts';

/** `unsupported`: the target is well, but will not take this search. `transient`: the fault may pass. */
type Meaning = readonly [conditions: readonly number[], words: string, kind?: 'unsupported' | 'transient'];

const MEANINGS: readonly Meaning[] = [
  [[1, 14, 1027, 1074], 'had a system error'],
  [[2, 28, 29, 31, 112, 1015, 1018], 'is too busy to answer', 'transient'],
  [[3, 107, 108, 110], 'does not support this kind of search', 'unsupported'],
  [[4], 'does not index such common words', 'unsupported'],
  [[5, 6, 7, 8, 11, 234], 'cannot take so long a search', 'unsupported'],
  [[12, 32, 33], 'found more records than it will handle, so the search must be narrower', 'unsupported'],
  [[13], 'would not send the records that it had counted'],
  [[15, 101, 102, 103, 104, 236, 1016, 1017, 1070], 'refused access'],
  [[16, 17], 'has a record that is too large to send'],
  [[23, 111], 'cannot search these databases together'],
  [[24, 25, 26], 'does not have the element set that is configured'],
  [[27, 30], 'lost the results of the search', 'transient'],
  [[109, 1019, 1020], 'says that its database is unavailable'],
  [[114, 115, 116, 1024, 1056, 1073], 'has no index for part of this search', 'unsupported'],
  [[113, 117, 118, 119, 120, 121, 122, 123, 246, 247], 'cannot search an index in this way', 'unsupported'],
  [[9, 10, 124, 125, 126, 127, 229, 1072], 'could not read a search term', 'unsupported'],
  [[106, 227, 238, 239, 1069], 'cannot send records in the syntax asked for'],
  [[235], 'has no database of the name that is configured'],
  [[1010, 1011, 1021, 1022, 1023], 'did not accept the user name and password'],
];

/** A Bib-1 diagnostic in plain words, with its number for whoever runs the target. */
export function explainDiagnostic(diagnostic: Diagnostic): ProviderError {
  const [, words = 'reported an error', kind] =
    MEANINGS.find(([conditions]) => conditions.includes(diagnostic.condition)) ?? [];
  // The detail of a refused sign-in is the user's name.
  const detail =
    diagnostic.condition >= 1010 && diagnostic.condition <= 1023 ? '' : fitToShow(diagnostic.detail);
  return new ProviderError(
    `The provider ${words} (diagnostic ${diagnostic.condition}${detail && `: ${detail}`}).`,
    {
      cause: diagnostic,
      unsupported: kind === 'unsupported',
      transient: kind === 'transient',
    },
  );
}
