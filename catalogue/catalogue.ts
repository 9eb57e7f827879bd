import { pacedFilter } from '../core/pace.ts';
import { matcher } from '../core/query/matcher.ts';
import type { Query } from '../core/query/query.ts';
import { ArrayTable } from '../core/table/array-table.ts';
import type { UserLevel } from '../core/user-level.ts';
import type { IndexFile } from './index-file.ts';
import { RecordIndex } from './record-index.ts';

/** The records in an index that users of one level may see, as a `RecordTable` that can be searched. */
export class Catalogue extends ArrayTable {
  constructor(file: IndexFile, level: UserLevel) {
    const index = new RecordIndex(file, level);
    super(index.records(index.order));
  }

  /** The rows whose records `matcher(query)` accepts, in ascending order. It rejects if the signal aborts. */
  async select(query: Query, signal?: AbortSignal): Promise<Uint32Array> {
    const matches = matcher(query);
    const rows = Array.from({ length: this.count }, (_, row) => row);
    const selected = await pacedFilter(rows, (row) => this.records([row]).some(matches));
    signal?.throwIfAborted();
    return Uint32Array.from(selected);
  }
}
