import DataLoader from 'dataloader';
import type { Visitor } from '../../providers/provider.ts';
import type { FullRecord, Lookups } from '../search/lookups.ts';
import type { Source } from '../search/call/source.ts';
import type { OperationPace } from './operation-pace.ts';

/** Gathers one request's record details into a batch for each provider, and asks for none twice. */
export class DetailLoader {
  readonly #lookups: Lookups;
  readonly #pace: OperationPace;
  readonly #loaders = new Map<string, DataLoader<string, FullRecord | null>>();

  constructor(lookups: Lookups, pace: OperationPace) {
    this.#pace = pace;
    this.#lookups = lookups;
  }

  load(source: Source, uid: string, visitor: Visitor, format?: string): Promise<FullRecord | null> {
    const key = `${visitor.level} ${source.id} ${format ?? ''}`;
    let loader = this.#loaders.get(key);
    if (!loader) {
      const { signal } = this.#pace.asker;
      loader = new DataLoader((uids) => this.#lookups.details(source, { uids, format, visitor }, signal), {
        batchScheduleFn: (dispatch) => this.#pace.whenIdle(dispatch),
      });
      this.#loaders.set(key, loader);
    }
    return loader.load(uid);
  }
}
