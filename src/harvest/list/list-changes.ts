// Lists a provider that reports what has changed since the last copy, as an OAI-PMH repository does.
import { figures } from '../../../core/text/counted.ts';
import { ProviderError } from '../../../providers/provider-error.ts';
import type { ChangePage, ChangeRequest } from '../../../providers/provider.ts';
import { HarvestRefused } from '../harvest-error.ts';
import { tallied, type Lister } from './listing.ts';
import type { PatientCalls } from './patient-calls.ts';

type Changes = (request: ChangeRequest, signal: AbortSignal) => Promise<ChangePage>;

/** A few records that cannot be read cost only themselves. More than this is a fault of the whole provider. */
const MOST_DAMAGED = 1000;

export interface Damage {
  /** The uids that the last copy lacks, if the changes are to be laid over it. */
  readonly earlier?: readonly string[];
  readonly maxMissing: number;
}

export function listChanges(
  changes: Changes,
  asked: Omit<ChangeRequest, 'cursor'>,
  calls: PatientCalls,
  { earlier = [], maxMissing }: Damage,
): Lister {
  return {
    async next(place) {
      const [piece] = place.pieces;
      const page = await calls.askForPage((_, signal) =>
        changes({ ...asked, cursor: piece?.cursor }, signal),
      );
      const { records, cursor, damaged = [] } = page;
      if (cursor !== undefined && cursor === piece?.cursor)
        throw new ProviderError('The provider keeps sending the same page.');
      // The copy's form of a damaged record is out of date, so it is removed.
      const deleted = [...page.deleted, ...damaged];
      const mentioned = new Set([...records.map(({ uid }) => uid), ...deleted]);
      const stillDamaged = [...(place.damaged ?? earlier).filter((uid) => !mentioned.has(uid)), ...damaged];
      const most = Math.max(MOST_DAMAGED, maxMissing);
      if (stillDamaged.length > most) {
        throw new HarvestRefused(
          `More than ${figures(most)} of the provider's records could not be read. To use a copy without them, raise harvest.maxMissing.`,
        );
      }
      return {
        records,
        deleted,
        place: {
          ...tallied(place, records.length + deleted.length, page),
          pieces: piece && cursor !== undefined ? [{ ...piece, cursor }] : [],
          damaged: stillDamaged,
          total: page.total ?? place.total,
          // What changes while the pages are read is after the first page's mark, so the next harvest brings it.
          mark: place.mark ?? page.mark,
        },
      };
    },
    count: () => Promise.resolve(undefined),
  };
}
