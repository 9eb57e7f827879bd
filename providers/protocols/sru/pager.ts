// Gets a page from a server that may refuse a large one, or whose count may be only the size of the page.
import type { Batch } from '../../families/bibliographic/received-record.ts';
import { ReplyTooLarge } from '../../provider-error.ts';
import { isDiagnostic, SRU } from './diagnostic.ts';
import { Refused } from './messages.ts';

type Ask = (offset: number, count: number) => Promise<Batch>;

/** Remembers what one server's answers have shown of its habits. */
export class Pager {
  #largestPage = Infinity;
  #counts: 'matches' | 'pages' | undefined;

  async page(ask: Ask, offset: number, count: number): Promise<Batch> {
    const batch = await this.#inAcceptedSize(ask, offset, Math.min(count, this.#largestPage));
    const end = offset + batch.records.length;
    if ((batch.total ?? 0) > end) this.#counts = 'matches';
    // A count that ends with its page proves nothing, until the server has once counted beyond a page.
    if (!this.#counts && batch.records.length > 0 && (await hasMoreAfter(batch, end, ask)))
      this.#counts = 'pages';
    return this.#counts === 'pages' ? { ...batch, total: undefined } : batch;
  }

  async #inAcceptedSize(ask: Ask, offset: number, count: number): Promise<Batch> {
    const first = await orRefusal(ask(offset, count));
    if (isAccepted(first) || count <= 1) return orThrow(first);
    // If even one record is refused, the size was not the reason.
    const single = await orRefusal(ask(offset, 1));
    if (!isAccepted(single)) return orThrow(first);
    for (let size = Math.ceil(count / 2); size > 1; size = Math.ceil(size / 2)) {
      const smaller = await orRefusal(ask(offset, size));
      if (!isAccepted(smaller)) continue;
      // Further on, a page may have been refused only for running past the last record that is handed over.
      if (offset === 0) this.#largestPage = size;
      return smaller;
    }
    return single;
  }
}

async function hasMoreAfter({ records }: Batch, end: number, ask: Ask): Promise<boolean> {
  const following = await orRefusal(ask(end, 1));
  const uid = following instanceof Error ? undefined : following.records[0]?.record.uid;
  return uid !== undefined && !records.some((each) => each?.record.uid === uid);
}

/** The answer, or an error of a kind that a server may give for too large a page. Others are thrown. */
async function orRefusal(answer: Promise<Batch>): Promise<Batch | Error> {
  try {
    return await answer;
  } catch (error) {
    if (error instanceof Refused || error instanceof ReplyTooLarge) return error;
    if (isDiagnostic(error, SRU.systemError, SRU.unsupportedValue, SRU.tooManyRecords, SRU.outOfRange))
      return error;
    throw error;
  }
}

function isAccepted(outcome: Batch | Error): outcome is Batch & { readonly limit: undefined } {
  return !(outcome instanceof Error) && outcome.limit === undefined;
}

function orThrow(outcome: Batch | Error): Batch {
  if (outcome instanceof Error) throw outcome;
  return outcome;
}
