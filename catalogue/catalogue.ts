// The one way to read an index. The toolkit's servers and the gateway's copies both search through it.
import type { Box, Extent } from '../core/geo/box.ts';
import type { Footprint } from '../core/geo/footprint.ts';
import type { Query } from '../core/query/query.ts';
import type { HeritageRecord } from '../core/record.ts';
import { atOnce, giveWay, inSlices, type Steps } from '../core/steps.ts';
import type { FacetColumn } from '../core/table/facet-column.ts';
import type { TableFacet } from '../core/table/facet-values.ts';
import { boundariesFor } from '../core/table/places-by-position.ts';
import type { Label, Points, Reading, RecordTable } from '../core/table/record-table.ts';
import type { Site } from '../core/table/site.ts';
import type { SortKey } from '../core/table/sort-keys.ts';
import type { UserLevel } from '../core/user-level.ts';
import type { Gazetteer } from '../core/vocabulary/gazetteer.ts';
import { Columns } from './columns.ts';
import { facetByPosition } from './facet-by-position.ts';
import type { IndexFile } from './index-file.ts';
import { selectRows } from './select-rows.ts';
import { onceInSteps, oncePerKey } from './storage/once.ts';
import { RowSet } from './storage/row-set.ts';
import type { Trait } from './traits/trait-writer.ts';
import { inCurrentFormat, type StoredLevel } from './upgrade.ts';

const TRAIT_FOR: Readonly<Record<TableFacet | Exclude<SortKey, 'TITLE'>, Trait>> = {
  TYPE: 'types',
  PERIOD: 'periods',
  GRADE: 'grade',
  COUNTY: 'COUNTY',
  DISTRICT: 'DISTRICT',
  PARISH: 'PARISH',
  EARLIEST: 'spans',
  LATEST: 'spans',
  UPDATED: 'dates',
};

const USUAL_FACETS = ['TYPE', 'PERIOD', 'COUNTY'] as const;

/** The records in an index that users of one level may see, as a `RecordTable` that can be searched. */
export class Catalogue implements RecordTable {
  readonly count: number;
  readonly #columns: Columns;
  readonly #statedFacet = oncePerKey((field: TableFacet) =>
    onceInSteps(() => this.#columns.trait(TRAIT_FOR[field]).facet(field)),
  );
  readonly #dateKeys = oncePerKey((key: Exclude<SortKey, 'TITLE'>) =>
    onceInSteps(() => this.#columns.trait(TRAIT_FOR[key]).sortKeys(key)),
  );
  /** By the list of boundaries, which a gazetteer keeps for as long as it is itself in use. */
  readonly #facetsByPosition = new WeakMap<object, () => Steps<FacetColumn>>();

  /** For a file that may be of an earlier format. Other work gets its turn while that is converted. */
  static async open(file: IndexFile, level: UserLevel): Promise<Catalogue> {
    return new Catalogue(file, level, await inSlices(inCurrentFormat(file, level)));
  }

  /** The file must stay open for as long as the catalogue is used. */
  constructor(file: IndexFile, level: UserLevel, stored: StoredLevel = atOnce(inCurrentFormat(file, level))) {
    const { store, layout } = stored;
    this.#columns = new Columns(store, layout);
    this.count = layout.records.count;
  }

  /** The rows whose records `matcher(query)` accepts, in ascending order. It rejects if the signal aborts. */
  async select(query: Query, signal?: AbortSignal): Promise<Uint32Array> {
    signal?.throwIfAborted();
    return inSlices(this.selectInSteps(query), signal);
  }

  *selectInSteps(query: Query): Steps<Uint32Array> {
    return (yield* selectRows(this.#columns, query, RowSet.full(this.count))).rows();
  }

  /** The box in British Grid metres around some rows. */
  boundsInSteps(rows: Uint32Array): Steps<Box | undefined> {
    return this.#columns.positions.boundsOf(rows);
  }

  /** Visits each word that a text search can find, with the number of records that have it, in no useful order. */
  eachWord(visit: (word: string, records: number) => void, signal?: AbortSignal): Promise<void> {
    return inSlices(this.#columns.words.eachWord(visit), signal);
  }

  records(rows: Iterable<number>, { outlines = true, originals = false }: Reading = {}): HeritageRecord[] {
    const { records, positions } = this.#columns;
    return Array.from(rows, (row) => {
      const record = records.required(row);
      const geometry = outlines ? positions.outline(row) : undefined;
      const original = originals ? this.#columns.originals.at(row) : undefined;
      return Object.assign(
        record,
        geometry && { geometry },
        original === undefined ? undefined : { original },
      );
    });
  }

  find(uid: string): number | undefined {
    return this.#columns.rowsWithUid(uid)[0];
  }

  label(row: number): Label {
    return this.#columns.label(row);
  }

  facet(field: TableFacet, gazetteer?: Gazetteer): Promise<FacetColumn> {
    return inSlices(this.#facetInSteps(field, gazetteer));
  }

  *#facetInSteps(field: TableFacet, gazetteer: Gazetteer | undefined): Steps<FacetColumn> {
    const boundaries = boundariesFor(field, gazetteer);
    if (boundaries.length === 0 || (field !== 'COUNTY' && field !== 'DISTRICT')) {
      return yield* this.#statedFacet(field)();
    }
    const column =
      this.#facetsByPosition.get(boundaries) ??
      onceInSteps(() => facetByPosition(this.#columns, field, boundaries));
    this.#facetsByPosition.set(boundaries, column);
    return yield* column();
  }

  /** Reads the columns that nearly every search goes on to need, so that the first need not wait for them. */
  *warmUp(gazetteer: Gazetteer | undefined): Steps<void> {
    yield* this.#columns.words.lengths();
    yield* this.#columns.positions.points();
    for (const field of USUAL_FACETS) yield* this.#facetInSteps(field, gazetteer);
  }

  async sortKeys(key: SortKey): Promise<Float64Array> {
    return key === 'TITLE' ? this.#columns.titleKeys() : inSlices(this.#dateKeys(key)());
  }

  async strengths(
    terms: readonly string[],
    rows: Uint32Array,
    signal?: AbortSignal,
  ): Promise<Float64Array[]> {
    const strengths: Float64Array[] = [];
    for (const term of terms)
      strengths.push(await inSlices(this.#columns.words.strengths(term, rows), signal));
    return strengths;
  }

  points(): Promise<Points> {
    return inSlices(this.#columns.positions.points());
  }

  async pointsOf(rows: Uint32Array): Promise<Uint32Array> {
    await giveWay();
    return this.#columns.positions.pointsOf(rows);
  }

  footprint(row: number, reading?: Reading): Footprint {
    return this.#columns.positions.footprint(row, reading);
  }

  site(row: number): Site | undefined {
    return this.#columns.positions.site(row);
  }

  rowsNear(area: Extent): number[] {
    return this.#columns.positions.rowsNear(area);
  }

  rowsWithNumber(number: string): number[] {
    return this.#columns.rowsWithNumber(number);
  }
}
