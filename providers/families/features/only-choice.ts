import { InputError } from '../../../core/input-error.ts';
import { printableLine } from '../../../core/text/printable.ts';

export interface Choice {
  readonly url: URL;
  readonly title: string;
  /** What to add to the address to name it, where its path does not. */
  readonly query?: string;
}

const MOST_LISTED = 40;

/**
 * The layer or collection meant by the address of a whole service.
 * @throws InputError listing them, unless there is just one.
 */
export function onlyChoice<T extends Choice>(choices: readonly T[], plural: string): T {
  const [only] = choices;
  if (only && choices.length === 1) return only;
  if (!only) throw new InputError('BAD_ARGUMENT', `That service has no ${plural} to search.`);
  // Without the query, which may hold a key.
  const lines = choices.map(
    ({ url, title, query = '' }) =>
      `  ${url.origin}${url.pathname}${printableLine(query)}  ${printableLine(title)}`,
  );
  const listed = lines.length > MOST_LISTED ? [...lines.slice(0, MOST_LISTED), '  …'] : lines;
  throw new InputError(
    'BAD_ARGUMENT',
    [`That service has ${choices.length} ${plural}. Name one:`, ...listed].join('\n'),
  );
}
