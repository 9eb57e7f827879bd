// Reads the matches of several datasets as one list. Datasets may be views of one database (section 10.1.1.3.1),
// so a record can be in more than one, and the total is known only once they have all been read.
import { hexDigest } from '../../../core/digest.ts';
import { quote } from '../../../core/input-error.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import { counted } from '../../../core/text/counted.ts';
import { fold } from '../../../core/text/words.ts';
import type { Page } from '../../provider.ts';
import { SHIFTED, SMALLEST_OVERLAPPED_PAGE } from '../../transport/shifted-list.ts';
import type { ServedDataset } from './messages/read-service.ts';
import type { Item, Summary } from './messages/replies.ts';

export interface DatasetSummary extends Summary {
  readonly dataset: ServedDataset;
  /** The most records in one of its replies. */
  readonly maxLimit: number;
}

export interface FoundItem extends Item {
  /** The record as the service sent it, before its dataset's name and accuracy were applied. */
  readonly sent: HeritageRecord | undefined;
}

type ReadItems = (dataset: ServedDataset, offset: number, count: number) => Promise<FoundItem[]>;

const DIGEST_LENGTH = 16;
const MAY_REPEAT =
  'Some records in different datasets have the same number and name but differ otherwise, so may be counted twice.';

/** What is the same for a record in whichever dataset it is found. */
export function identityOf(sent: HeritageRecord): string {
  return hexDigest(JSON.stringify(sent), DIGEST_LENGTH);
}

/** One search's progress through its datasets. */
export class CombinedDatasets {
  /** How many places of the combined list have been read. */
  offset = 0;
  readonly #summaries: readonly DatasetSummary[];
  readonly #caveats = new Set<string>();
  /** The dataset in which each record, and each pair of a number and a name, was first found. */
  readonly #firstFoundIn = new Map<string, ServedDataset>();
  #current = 0;
  #readInCurrent = 0;
  /** The uid of the last record read in the current dataset, with which the next reply should begin. */
  #lastRead: string | undefined;
  /** The uid in the last place of the combined list that has been read. */
  #lastListed = '';
  #isCapped = false;

  constructor(summaries: readonly DatasetSummary[]) {
    this.#summaries = summaries;
  }

  get hasEnded(): boolean {
    return this.#current === this.#summaries.length;
  }

  /** Stands for the place that has been reached, so that a later reading of the list can be compared with this one. */
  get mark(): string {
    return hexDigest(this.#lastListed, DIGEST_LENGTH);
  }

  /** Reads the list again as far as an earlier reading got, which left `mark` there. */
  async skipTo(offset: number, mark: string | undefined, read: ReadItems): Promise<void> {
    while (this.offset < offset && !this.hasEnded) await this.#next(offset - this.offset, Infinity, read);
    if (mark !== undefined && mark !== this.mark) this.#caveats.add(SHIFTED);
  }

  /** The next `count` places. There may be one fewer, where a record that was read again took its room in a reply. */
  async page(count: number, read: ReadItems): Promise<FoundItem[]> {
    const mayOverlap = this.#lastRead !== undefined && count >= SMALLEST_OVERLAPPED_PAGE;
    const enough = mayOverlap ? count - 1 : count;
    const items: FoundItem[] = [];
    while (items.length < enough && !this.hasEnded) {
      items.push(...(await this.#next(count - items.length, count, read)));
    }
    return items;
  }

  /** The next places of the list: at least one and at most `count`, unless it has ended. No request is for over `most`. */
  async #next(count: number, most: number, read: ReadItems): Promise<FoundItem[]> {
    let summary = this.#summaries[this.#current];
    while (summary) {
      const items = await this.#readOn(summary, count, most, read);
      this.offset += items.length;
      if (items.length > 0) {
        this.#lastListed = items.at(-1)?.record?.uid ?? '';
        return items;
      }
      summary = this.#summaries[this.#current];
    }
    return [];
  }

  /** What a page says of the whole list, as far as that is known. */
  get standing(): Omit<Page, 'records'> {
    const caveats = this.#caveats.size > 0 ? [...this.#caveats] : undefined;
    if (!this.hasEnded) return { caveats };
    return this.#isCapped
      ? { caveats, last: true, limit: this.offset }
      : { caveats, last: true, total: this.offset };
  }

  async #readOn(summary: DatasetSummary, count: number, most: number, read: ReadItems): Promise<FoundItem[]> {
    const { dataset, count: matches, available = matches, maxLimit } = summary;
    const wanted = Math.min(count, available - this.#readInCurrent);
    const items =
      wanted > 0 ? await this.#readAfterLast(dataset, wanted, Math.min(most, maxLimit), read) : [];
    this.#lastRead = items.at(-1)?.record?.uid;
    this.#readInCurrent += items.length;
    const sent = this.#readInCurrent;
    if (items.length === 0 || sent >= available) {
      if (sent < matches && sent >= Math.min(available, maxLimit)) this.#isCapped = true;
      else if (sent < matches) {
        this.#caveats.add(
          `The dataset ${quote(dataset.title ?? '')} counted ${counted(matches, 'record')}, but sent ${sent}.`,
        );
      }
      this.#current++;
      this.#readInCurrent = 0;
      this.#lastRead = undefined;
    }
    return this.#withoutCopies(items, dataset);
  }

  /** Reads on in the current dataset. It begins one record early where it can, to see whether the dataset has shifted. */
  async #readAfterLast(
    dataset: ServedDataset,
    count: number,
    most: number,
    read: ReadItems,
  ): Promise<FoundItem[]> {
    const offset = this.#readInCurrent;
    if (this.#lastRead === undefined || most < SMALLEST_OVERLAPPED_PAGE) return read(dataset, offset, count);
    const [first, ...rest] = await read(dataset, offset - 1, Math.min(count + 1, most));
    if (first && first.record?.uid !== this.#lastRead) this.#caveats.add(SHIFTED);
    // A service that sends one record at a time has so far sent nothing new.
    return first && rest.length === 0 ? read(dataset, offset, count) : rest;
  }

  #withoutCopies(items: readonly FoundItem[], dataset: ServedDataset): FoundItem[] {
    const kept = [];
    for (const item of items) {
      const { sent } = item;
      if (sent && this.#noteSighting(identityOf(sent), dataset) !== dataset) continue;
      if (sent && this.#noteSighting(`${sent.uid} ${fold(sent.title ?? '')}`, dataset) !== dataset) {
        this.#caveats.add(MAY_REPEAT);
      }
      kept.push(item);
    }
    return kept;
  }

  /** Returns the dataset in which the key was first seen. */
  #noteSighting(key: string, dataset: ServedDataset): ServedDataset {
    const first = this.#firstFoundIn.get(key) ?? dataset;
    this.#firstFoundIn.set(key, first);
    return first;
  }
}
