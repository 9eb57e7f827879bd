// Lists a provider by searching it for everything, a page at a time. An adapter pages in whatever way its server
// allows, such as by ids. If the provider stops short of its own count, the rest is sought by area.
import { digest } from '../../../core/digest.ts';
import { EVERYTHING, type Query } from '../../../core/query/query.ts';
import type { Capabilities, ListedRow, Page, Provider, Visitor } from '../../../providers/provider.ts';
import { HarvestRefused } from '../harvest-error.ts';
import { quartersOf, searchOfBox, WHOLE_AREA } from './divide-area.ts';
import {
  ListShifted,
  newPiece,
  tallied,
  type Batch,
  type Lister,
  type Piece,
  type Place,
} from './listing.ts';
import type { PatientCalls } from './patient-calls.ts';

/** With pages smaller than this, one repeated record in each would add too many calls. */
const SMALLEST_OVERLAPPED_PAGE = 10;
/** Halving reaches a metre in about this many steps, so no more are needed for each piece's worth of records. */
const DIVISIONS_FOR_A_PIECE = 21;

export class SearchLister implements Lister {
  readonly #provider: Provider;
  readonly #capabilities: Capabilities;
  readonly #visitor: Visitor;
  readonly #calls: PatientCalls;

  constructor(provider: Provider, capabilities: Capabilities, visitor: Visitor, calls: PatientCalls) {
    if (!capabilities.accepts(EVERYTHING)) {
      throw new HarvestRefused(
        'The provider cannot list or count all its records, so no copy could be shown to be whole. Remove "harvest" to search it live.',
      );
    }
    this.#provider = provider;
    this.#capabilities = capabilities;
    this.#visitor = visitor;
    this.#calls = calls;
    calls.limitPagesTo(capabilities.maxPageSize);
  }

  async count(): Promise<number | undefined> {
    const request = {
      ...newPiece(),
      query: EVERYTHING,
      count: 1,
      visitor: this.#visitor,
      wantsEachRow: true,
    };
    return (await this.#calls.ask((signal) => this.#provider.search(request, signal))).total;
  }

  async next(before: Place): Promise<Batch> {
    const [piece, ...waiting] = before.pieces;
    const query = piece?.box ? searchOfBox(piece.box, this.#capabilities) : EVERYTHING;
    if (!piece || !query) return { records: [], place: { ...before, pieces: waiting } };

    const page = await this.#calls.askForPage((size, signal) => this.#page(query, piece, size, signal));
    const read = afterPage(piece, page);
    const place = {
      ...tallied(before, page.records.length, page),
      total: piece.box ? before.total : read.total,
    };
    const { offset, total = Infinity } = read;
    const limit = page.limit ?? Infinity;
    const hasEnded = page.last === true || offset === piece.offset || offset >= Math.min(total, limit);
    const isCutShort = read.total === undefined ? offset >= limit : offset < total;
    const cannotFit = read.total !== undefined && total > (place.reach ?? Infinity);

    if (cannotFit || (hasEnded && isCutShort))
      return { records: page.records, place: divided(place, read, query) };
    return { records: page.records, place: { ...place, pieces: hasEnded ? waiting : [read, ...waiting] } };
  }

  /**
   * The records that follow a piece's place. A provider that is paged by position loses a record whenever an earlier
   * one is deleted, so its page is asked to begin with the last record of the page before.
   */
  async #page(query: Query, piece: Piece, size: number, signal: AbortSignal): Promise<Page> {
    const { token, offset, cursor, total = Infinity, lastUid } = piece;
    const overlap = lastUid !== undefined && size >= SMALLEST_OVERLAPPED_PAGE ? 1 : 0;
    const stretch = {
      offset: offset - overlap,
      count: Math.min(size, total - offset + overlap),
      beginsEarly: overlap > 0,
    };
    const page = await this.#provider.search(
      { query, token, cursor, visitor: this.#visitor, wantsOriginals: true, wantsEachRow: true, ...stretch },
      signal,
    );

    const [first, ...rest] = page.records;
    if (!first || offset === 0) return page;
    const isExpected = overlap > 0 && first.uid === lastUid;
    const hasStartedAgain = !isExpected && markOf(first) === piece.first;
    if (hasStartedAgain) return { records: [], limit: offset };
    if (overlap === 0) return page;
    if (!isExpected) throw new ListShifted();
    const isOnlyTheRepeat = rest.length === 0 && !page.unreadable && !page.last;
    return isOnlyTheRepeat
      ? this.#page(query, { ...piece, lastUid: undefined }, size, signal)
      : { ...page, records: rest };
  }
}

/** Some services make up new ids for each reply, so a row is known without its own. */
function markOf(row: ListedRow): string {
  return digest(JSON.stringify({ ...row, rowId: undefined }));
}

function afterPage(piece: Piece, { records, unreadable = 0, cursor, total, goesByOffset }: Page): Piece {
  // The first count is kept, unless the provider has sent more records than that.
  const stated = piece.total ?? total;
  return {
    ...piece,
    offset: piece.offset + records.length + unreadable,
    cursor,
    total: stated !== undefined && stated >= piece.offset + records.length ? stated : undefined,
    first: piece.first ?? (records[0] && markOf(records[0])),
    // There is no telling where in a page its unreadable records stood.
    lastUid: unreadable === 0 && (cursor === undefined || goesByOffset) ? records.at(-1)?.uid : undefined,
  };
}

/** Puts smaller pieces in the place of the first, which the provider will not hand over whole. */
function divided(place: Place, { box, offset }: Piece, search: Query): Place {
  const { total, reach = offset, divisions = 0 } = place;
  if (total === undefined) {
    throw new HarvestRefused(
      'The provider hands over only some of its records and does not count them, so no copy could be shown to be whole.',
    );
  }
  // A provider that pays no heed to the box would otherwise be asked for ever. The count shows what is then missing.
  const isFutile = reach === 0 || divisions > DIVISIONS_FOR_A_PIECE * Math.ceil(total / reach);
  const pieces = isFutile
    ? []
    : [...quartersOf(box ?? WHOLE_AREA, search).map(newPiece), ...place.pieces.slice(1)];
  return { ...place, pieces, reach, divisions: divisions + 1 };
}
