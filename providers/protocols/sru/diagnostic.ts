import { briefTextAt, type XmlElement } from '../../../core/xml/element.ts';
import { fitToShow, ProviderError } from '../../provider-error.ts';

/** The numbers, under info:srw/diagnostic/1, that are acted on. */
export const SRU = {
  systemError: 1,
  unsupportedVersion: 5,
  unsupportedValue: 6,
  missingParameter: 7,
  unsupportedParameter: 8,
  unsupportedContextSet: 15,
  unsupportedIndex: 16,
  unpredictablePartialResults: 58,
  validPartialResults: 59,
  tooManyRecords: 60,
  outOfRange: 61,
  unknownSchema: 66,
  notInSchema: 67,
} as const;

type Meaning = readonly [
  applies: (code: number) => boolean,
  words: string,
  kind?: 'unsupported' | 'transient',
];

const among =
  (...codes: number[]) =>
  (code: number) =>
    codes.includes(code);

const MEANINGS: readonly Meaning[] = [
  [among(1, 63), 'had a system error'],
  [among(2, 64), 'is too busy to answer', 'transient'],
  [among(3, 68, 69), 'refused access'],
  [among(4, 6, 7, 8, 71), 'did not understand the request'],
  [among(5), 'does not speak this version of SRU'],
  [among(12, 23, 38), 'cannot take so long a search', 'unsupported'],
  [among(15, 16), 'has no index for part of this search', 'unsupported'],
  [among(35), 'does not index such common words', 'unsupported'],
  [(code) => code >= 10 && code <= 49, 'does not support this kind of search', 'unsupported'],
  [among(60), 'found more records than it will handle, so the search must be narrower', 'unsupported'],
  [among(61), 'would not send the records that it had counted'],
  [among(66, 67), 'cannot send records in the schema asked for'],
  [among(235), 'has no database at the address that is configured'],
];

/** An SRU diagnostic, in plain words and with its number for whoever runs the server. */
export class SruDiagnostic extends ProviderError {
  /** NaN for one of a server's own. */
  readonly code: number;

  /** @param keys what it must not repeat, should it quote the request. */
  constructor(diagnostic: XmlElement, keys: readonly string[] = []) {
    const code = Number(/^info:srw\/diagnostic\/1\/(\d+)$/.exec(briefTextAt(diagnostic, 'uri') ?? '')?.[1]);
    const meaning = MEANINGS.find(([applies]) => applies(code));
    const [, words = 'reported an error', kind] = meaning ?? [];
    const detail =
      (meaning ? undefined : briefTextAt(diagnostic, 'message')) ?? briefTextAt(diagnostic, 'details') ?? '';
    const note = [code ? `diagnostic ${code}` : '', fitToShow(detail, keys)].filter(Boolean).join(': ');
    super(`The provider ${words}${note && ` (${note})`}.`, {
      unsupported: kind === 'unsupported',
      transient: kind === 'transient',
    });
    this.code = code;
  }
}

export function isDiagnostic(outcome: unknown, ...codes: number[]): outcome is SruDiagnostic {
  return outcome instanceof SruDiagnostic && codes.includes(outcome.code);
}
