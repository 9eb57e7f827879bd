import { UNIVERSAL, type BerElement } from '../ber/element.ts';
import { constructed, integer, octets } from '../ber/encode.ts';
import { APDU } from './apdu.ts';

const STATUS = { success: 0, didNotExist: 1, notAllDeleted: 9 } as const;

/** The names of the result sets to delete; undefined for all of them. */
export function readDeleteRequest(request: BerElement): string[] | undefined {
  if (request.get(32).integer() !== 0) return undefined;
  return request.find(UNIVERSAL.sequence)?.children.map((name) => name.text()) ?? [];
}

export function writeDeleteResponse(
  outcomes: readonly { name: string; existed: boolean }[],
  referenceId?: Buffer,
): Buffer {
  const statuses = outcomes.map(({ name, existed }) =>
    constructed(
      UNIVERSAL.sequence,
      octets(31, name),
      integer(33, existed ? STATUS.success : STATUS.didNotExist),
    ),
  );
  return constructed(
    APDU.deleteResponse,
    octets(2, referenceId),
    integer(0, outcomes.every(({ existed }) => existed) ? STATUS.success : STATUS.notAllDeleted),
    statuses.length > 0 ? constructed(1, ...statuses) : undefined,
  );
}
