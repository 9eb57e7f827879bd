import type { BerElement } from './ber/element.ts';
import { BIB1, Diagnostic } from './messages/diagnostic.ts';
import { PRESENT_STATUS, type RecordForm, type Retrieval } from './messages/present.ts';
import type { Rpn } from './messages/rpn.ts';
import type { SearchResponse } from './messages/search.ts';
import type { Session } from './session.ts';

export interface Wanted {
  /** Names the search, so that its later pages can use the result set that the first one made. */
  readonly key: string;
  readonly query: Rpn;
  readonly offset: number;
  readonly count: number;
  readonly form: RecordForm;
}

export interface Retrieved {
  readonly total: number;
  readonly records: readonly (BerElement | Diagnostic)[];
  /** The target hands over no more than this many. */
  readonly limit?: number;
}

const RESULT_SET_GONE = new Set<number>([BIB1.resultSetDeleted, BIB1.noSuchResultSet]);

/** What targets say to a range that is too long for them, or that runs past the last record they will send. */
const TOO_MANY = new Set<number>([BIB1.tooManyRecords, BIB1.outOfRange, BIB1.messageTooLarge]);

/** A page ends early once its undecoded records take this much memory. The next page goes on from there. */
const MAX_HELD_BYTES = 16 * 1024 * 1024;
const BYTES_PER_ELEMENT = 100;

/**
 * A run of a search's records, in as many messages as that takes.
 * @throws Diagnostic when the target refuses.
 */
export async function retrieve(session: Session, wanted: Wanted, signal: AbortSignal): Promise<Retrieved> {
  try {
    return await attempt(session, wanted, signal);
  } catch (error) {
    if (!(error instanceof Diagnostic && RESULT_SET_GONE.has(error.condition))) throw error;
    session.held = undefined;
    return attempt(session, wanted, signal);
  }
}

/** Some targets fail a whole search for asking too many records with it. Presents then find a size that suits. */
async function search(
  session: Session,
  wanted: Wanted,
  signal: AbortSignal,
): Promise<SearchResponse<BerElement>> {
  const count = wanted.offset === 0 ? wanted.count : 0;
  try {
    return await session.search(wanted, count, wanted.form, signal);
  } catch (error) {
    if (count === 0 || !(error instanceof Diagnostic && TOO_MANY.has(error.condition))) throw error;
    return session.search(wanted, 0, wanted.form, signal);
  }
}

async function attempt(session: Session, wanted: Wanted, signal: AbortSignal): Promise<Retrieved> {
  const { key, offset, count, form } = wanted;
  const { total, retrieval: first } =
    session.held?.key === key
      ? { total: session.held.total, retrieval: undefined }
      : await search(session, wanted, signal);

  // A present that runs past the last match fails whole.
  const length = Math.max(0, Math.min(count, total - offset));
  // Some targets send no records with the count, or fail to. A present then finds out why.
  let records = offset === 0 ? usable(first, length) : [];
  let batchSize = length;
  let heldBytes = memoryOf(records);
  while (records.length < length && heldBytes < MAX_HELD_BYTES) {
    const position = offset + records.length;
    const asked = Math.min(batchSize, length - records.length);
    const retrieval = await session.present(position, asked, form, signal);
    const arrived = usable(retrieval, asked);
    records = records.concat(arrived);
    heldBytes += memoryOf(arrived);
    if (arrived.length > 0) continue;

    const { failure = retrieval.records.find((record) => record instanceof Diagnostic), status } = retrieval;
    const isRefused = failure ? TOO_MANY.has(failure.condition) : status !== PRESENT_STATUS.success;
    // Diagnostic 12 may state the target's limit, which saves finding it by repeatedly halving the range.
    const stated = failure?.condition === BIB1.tooManyRecords ? Number(failure.detail) : NaN;
    if (stated > 0 && stated <= position) return { total, records, limit: stated };
    if (isRefused && asked > 1) batchSize = Math.ceil(asked / 2);
    else if (failure?.condition === BIB1.messageTooLarge) records.push(failure);
    else if (isRefused && position > 0) return { total, records, limit: position };
    else if (failure || position === 0) throw failure ?? new Diagnostic(BIB1.outOfRange);
    else break;
  }
  return { total, records };
}

/** About how much memory the records of one message take. */
function memoryOf(records: readonly (BerElement | Diagnostic)[]): number {
  let messageBytes = 0;
  let ownBytes = 0;
  for (const record of records) {
    if (record instanceof Diagnostic) {
      ownBytes += record.detail.length;
    } else {
      messageBytes = record.messageBytes;
      ownBytes += record.size().elements * BYTES_PER_ELEMENT;
    }
  }
  return messageBytes + ownBytes;
}

/**
 * The records that arrived, stopping at any diagnostic that marks the limit on what the target will send.
 */
function usable(retrieval: Retrieval<BerElement> | undefined, asked: number): (BerElement | Diagnostic)[] {
  const records = retrieval?.records.slice(0, asked) ?? [];
  const end = records.findIndex(
    (record) =>
      record instanceof Diagnostic &&
      (TOO_MANY.has(record.condition) || RESULT_SET_GONE.has(record.condition)),
  );
  return end < 0 ? records : records.slice(0, end);
}
