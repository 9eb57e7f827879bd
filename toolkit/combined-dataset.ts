// Several catalogues as one dataset. Each is searched where it lies, and their matches follow one another.
import type { Catalogue } from '../catalogue/catalogue.ts';
import type { Matches } from '../catalogue/matches.ts';
import { Searcher } from '../catalogue/searcher.ts';
import { unionOf } from '../core/geo/box.ts';
import { allOf, anyOf, not } from '../core/query/combine.ts';
import type { Matcher } from '../core/query/matcher.ts';
import type { Query } from '../core/query/query.ts';
import type { HeritageRecord } from '../core/record.ts';
import { atOnce, inSlices, type Steps } from '../core/steps.ts';
import type { Reading } from '../core/table/record-table.ts';
import type { UserLevel } from '../core/user-level.ts';
import type { Vocabulary } from '../core/vocabulary/vocabulary.ts';
import type { Dataset, DatasetFacts } from './dataset.ts';

export interface Part {
  readonly id: string;
  readonly scopes: readonly string[];
  readonly catalogue: Catalogue;
  /** The most of its matches that one search hands over. It is the same for as long as the catalogue is. */
  readonly recordLimit?: number;
}

/** It is asked afresh for each search, so its catalogues may be replaced at any time. */
export interface PartSource {
  about(): DatasetFacts;
  /** Only those that users of this level may see, always in the same order. */
  partsFor(level: UserLevel): readonly Part[];
}

const searchers = new WeakMap<Catalogue, Searcher>();

/** @param scopes leaves out of every search the parts that have none of these. */
export function combinedDataset(
  source: PartSource,
  vocabulary: Vocabulary,
  scopes?: readonly string[],
): Dataset {
  const membersFor = (level: UserLevel): Member[] =>
    source.partsFor(level).map((part, index, parts) => new Member(part, parts.slice(0, index)));
  function* search(query: Query, level: UserLevel, keep?: Matcher): Steps<Matches> {
    const found: Matches[] = [];
    for (const member of membersFor(level)) {
      if (!scopes || member.isInAny(scopes)) found.push(yield* member.search(query, keep));
    }
    return joined(found);
  }
  return {
    vocabulary,
    get about() {
      return source.about();
    },
    search: (query, level, keep) => atOnce(search(query, level, keep)),
    searchInSlices: (query, level, signal, keep) => inSlices(search(query, level, keep), signal),
    record: (uid, level) => membersFor(level).flatMap((member) => member.record(uid) ?? [])[0],
    scopes: {
      namesFor: (level) => source.partsFor(level).flatMap((part) => part.scopes),
      only: (wanted) => combinedDataset(source, vocabulary, wanted),
    },
  };
}

/** One part among the others. A record keeps its uid unless an earlier part has the same, and is then "id:uid". */
class Member {
  readonly #part: Part;
  readonly #earlier: readonly Part[];
  readonly #searcher: Searcher;

  constructor(part: Part, earlier: readonly Part[]) {
    this.#part = part;
    this.#earlier = earlier;
    this.#searcher = searchers.get(part.catalogue) ?? new Searcher(part.catalogue, part.recordLimit);
    searchers.set(part.catalogue, this.#searcher);
  }

  isInAny(scopes: readonly string[]): boolean {
    return this.#part.scopes.some((own) => scopes.some((scope) => scope.toLowerCase() === own.toLowerCase()));
  }

  *search(query: Query, keep?: Matcher): Steps<Matches> {
    const shown = (record: HeritageRecord): HeritageRecord => this.#shown(record);
    const matches = yield* this.#searcher.search(
      this.#inOwnUids(query),
      keep && ((record) => keep(shown(record))),
    );
    return {
      ...matches,
      page: (offset, count) => matches.page(offset, count).map(shown),
      at: (places, reading) => matches.at(places, reading).map(shown),
    };
  }

  record(uid: string): HeritageRecord | undefined {
    const own = this.#ownUid(uid);
    const record = own === undefined ? undefined : this.#searcher.record(own);
    return record && this.#shown(record);
  }

  #shown(record: HeritageRecord): HeritageRecord {
    return this.#isTaken(record.uid) ? { ...record, uid: `${this.#part.id}:${record.uid}` } : record;
  }

  /** Undefined for a uid that names an earlier part's record. */
  #ownUid(uid: string): string | undefined {
    const prefix = `${this.#part.id}:`;
    if (uid.startsWith(prefix) && this.#isTaken(uid.slice(prefix.length))) return uid.slice(prefix.length);
    return this.#isTaken(uid) ? undefined : uid;
  }

  #isTaken(uid: string): boolean {
    return this.#earlier.some(({ catalogue }) => catalogue.find(uid) !== undefined);
  }

  #inOwnUids(query: Query): Query {
    switch (query.kind) {
      case 'and':
        return allOf(query.parts.map((part) => this.#inOwnUids(part)));
      case 'or':
        return anyOf(query.parts.map((part) => this.#inOwnUids(part)));
      case 'not':
        return not(this.#inOwnUids(query.part));
      case 'uid': {
        const uid = this.#ownUid(query.uid);
        return uid === undefined ? anyOf([]) : { kind: 'uid', uid };
      }
      default:
        return query;
    }
  }
}

function joined(parts: readonly Matches[]): Matches {
  const available = parts.reduce((sum, part) => sum + part.available, 0);
  const recordAt = (place: number, reading?: Reading): HeritageRecord[] => {
    let rest = place;
    for (const part of parts) {
      if (rest < part.available) return part.at([rest], reading);
      rest -= part.available;
    }
    return [];
  };
  return {
    total: parts.reduce((sum, part) => sum + part.total, 0),
    available,
    bounds: unionOf(
      parts.map(({ bounds }) => bounds),
      'BRITISH_GRID',
    ),
    at: (places, reading) => places.flatMap((place) => recordAt(place, reading)),
    page(offset, count) {
      const length = Math.max(0, Math.min(count, available - offset));
      return Array.from({ length }, (_, index) => recordAt(offset + index)).flat();
    },
  };
}
