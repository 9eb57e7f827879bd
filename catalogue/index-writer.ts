import type { HeritageRecord } from '../core/record.ts';
import { atOnce, type Steps } from '../core/steps.ts';
import type { UserLevel } from '../core/user-level.ts';
import { ColumnWriter } from './column-writer.ts';
import type { IndexFile } from './index-file.ts';
import { layoutName } from './layout.ts';
import { JsonColumn, JsonWriter } from './storage/json-column.ts';

/** Writes the records that users of one level may see. `Catalogue` reads them. */
export class IndexWriter {
  readonly #file: IndexFile;
  readonly #level: UserLevel;
  readonly #columns: ColumnWriter;
  /** Records that are to be listed by uid wait here, in the file, until all of them have come. */
  readonly #unsorted: JsonWriter<HeritageRecord> | undefined;
  readonly #uids: string[] = [];

  /** @param order whether rows are numbered as they are added, or in the order of their uids. */
  constructor(file: IndexFile, level: UserLevel, order: 'row' | 'uid' = 'row') {
    this.#file = file;
    this.#level = level;
    this.#columns = new ColumnWriter(file);
    this.#unsorted = order === 'uid' ? new JsonWriter(file) : undefined;
  }

  /** @param json what `JSON.stringify` makes of the record. A caller that has it saves the writer that work. */
  add(record: HeritageRecord, json?: string): void {
    if (this.#unsorted) {
      this.#unsorted.addLine(json ?? JSON.stringify(record));
      this.#uids.push(record.uid);
    } else {
      this.#columns.add(record, json);
    }
  }

  /** The file has no catalogue for this level until this is done. */
  finish(): void {
    atOnce(this.finishInSteps());
  }

  /** The same, for a thread that has other work to do. */
  *finishInSteps(): Steps<void> {
    if (this.#unsorted) yield* this.#addByUid(this.#unsorted);
    this.#file.putJson(layoutName(this.#level), yield* this.#columns.finish());
  }

  *#addByUid(unsorted: JsonWriter<HeritageRecord>): Steps<void> {
    const entries = new JsonColumn<HeritageRecord>(this.#file, unsorted.finish());
    const uids = this.#uids;
    const compare = (a = '', b = ''): number => (a < b ? -1 : Number(a > b));
    for (const at of [...uids.keys()].sort((a, b) => compare(uids[a], uids[b]))) {
      this.#columns.add(entries.required(at));
      yield;
    }
    entries.drop();
  }
}
