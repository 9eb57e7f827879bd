// Lists a provider that reports what has changed since the last copy, as an OAI-PMH repository does.
import { ProviderError } from '../../../providers/provider-error.ts';
import type { ChangePage, ChangeRequest } from '../../../providers/provider.ts';
import { tallied, type Lister } from './listing.ts';
import type { PatientCalls } from './patient-calls.ts';

type Changes = (request: ChangeRequest, signal: AbortSignal) => Promise<ChangePage>;

export function listChanges(
  changes: Changes,
  asked: Omit<ChangeRequest, 'cursor'>,
  calls: PatientCalls,
): Lister {
  return {
    async next(place) {
      const [piece] = place.pieces;
      const page = await calls.askForPage((_, signal) =>
        changes({ ...asked, cursor: piece?.cursor }, signal),
      );
      const { records, deleted, cursor } = page;
      if (cursor !== undefined && cursor === piece?.cursor)
        throw new ProviderError('The provider keeps sending the same page.');
      return {
        records,
        deleted,
        place: {
          ...tallied(place, records.length + deleted.length, page),
          pieces: piece && cursor !== undefined ? [{ ...piece, cursor }] : [],
          total: page.total ?? place.total,
          // What changes while the pages are read is after the first page's mark, so the next harvest brings it.
          mark: place.mark ?? page.mark,
        },
      };
    },
    count: () => Promise.resolve(undefined),
  };
}
