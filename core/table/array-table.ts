// A RecordTable over records that are in memory, such as a page from a live provider. Each column comes straight
// from its definition, so this is also what a catalogue's stored columns are tested against.
import Flatbush from 'flatbush';
import type { Extent } from '../geo/box.ts';
import { curveKey, orderByKeys } from '../geo/curve.ts';
import { pointOf, type Footprint } from '../geo/footprint.ts';
import type { Location } from '../geo/location.ts';
import { pacedMap } from '../pace.ts';
import { termStrengths } from '../ranking/relevance.ts';
import type { HeritageRecord } from '../record.ts';
import type { Gazetteer } from '../vocabulary/gazetteer.ts';
import { FacetDictionary, type FacetColumn } from './facet-column.ts';
import { facetValues, type TableFacet } from './facet-values.ts';
import { linkingNumbers, nationalNumbers } from './national-numbers.ts';
import { placesByPosition } from './places-by-position.ts';
import type { Label, Points, RecordTable } from './record-table.ts';
import { siteOf, squareOf, type Site } from './site.ts';
import { sortKeyOf, type SortKey } from './sort-keys.ts';

export class ArrayTable implements RecordTable {
  readonly count: number;
  readonly #records: readonly HeritageRecord[];
  readonly #facets = new Map<
    TableFacet,
    { gazetteer: Gazetteer | undefined; column: Promise<FacetColumn> }
  >();
  readonly #sortKeys = new Map<SortKey, Promise<Float64Array>>();
  #points: Promise<Points> | undefined;
  #siteSearch: ((area: Extent) => number[]) | undefined;
  #holders: Map<string, number[]> | undefined;

  constructor(records: readonly HeritageRecord[]) {
    this.count = records.length;
    this.#records = records;
  }

  records(rows: Iterable<number>): HeritageRecord[] {
    return Array.from(rows, (row) => this.#record(row));
  }

  find(uid: string): number | undefined {
    const row = this.#records.findIndex((record) => record.uid === uid);
    return row < 0 ? undefined : row;
  }

  label(row: number): Label {
    return labelOf(this.#record(row));
  }

  facet(field: TableFacet, gazetteer?: Gazetteer): Promise<FacetColumn> {
    const held = this.#facets.get(field);
    if (held && held.gazetteer === gazetteer) return held.column;
    const column = facetColumn(this.#records, field, gazetteer);
    this.#facets.set(field, { gazetteer, column });
    return column;
  }

  sortKeys(key: SortKey): Promise<Float64Array> {
    const column =
      this.#sortKeys.get(key) ??
      pacedMap(this.#records, (record) => sortKeyOf(record, key)).then((keys) => Float64Array.from(keys));
    this.#sortKeys.set(key, column);
    return column;
  }

  async strengths(terms: readonly string[], rows: Uint32Array): Promise<Float64Array[]> {
    const byRow = await pacedMap(this.records(rows), (record) => termStrengths(record, terms));
    return terms.map((_, term) => Float64Array.from(byRow, (strengths) => strengths[term] ?? 0));
  }

  points(): Promise<Points> {
    this.#points ??= pointsAlongCurve(this.#records);
    return this.#points;
  }

  async pointsOf(rows: Uint32Array): Promise<Uint32Array> {
    const wanted = new Set(rows);
    const all = (await this.points()).rows;
    return Uint32Array.from(all.keys()).filter((point) => wanted.has(all[point] ?? 0));
  }

  footprint(row: number): Footprint {
    const record = this.#record(row);
    const { bounds, boxes, geometry } = record;
    return { location: pointOf(record), bounds, boxes, geometry };
  }

  site(row: number): Site | undefined {
    return siteOf(this.#record(row));
  }

  rowsNear(area: Extent): number[] {
    this.#siteSearch ??= siteSearchOver(this.#records);
    return this.#siteSearch(area);
  }

  rowsWithNumber(number: string): number[] {
    this.#holders ??= holdersOfNumbers(this.#records);
    return [...(this.#holders.get(number) ?? [])];
  }

  #record(row: number): HeritageRecord {
    const record = this.#records[row];
    if (!record) throw new RangeError(`There is no row ${row}.`);
    return record;
  }
}

export function labelOf(record: HeritageRecord): Label {
  return { uid: record.uid, title: record.title ?? '', numbers: nationalNumbers(record) };
}

async function facetColumn(
  records: readonly HeritageRecord[],
  field: TableFacet,
  gazetteer: Gazetteer | undefined,
): Promise<FacetColumn> {
  const dictionary = new FacetDictionary(field);
  const lists: number[][] = [];
  const codeOfList = new Map<string, number>();
  const codes = await pacedMap(records, (record) => {
    const found = placesByPosition(record, field, gazetteer);
    const list =
      found.length > 0 ? dictionary.listOf(found, true) : dictionary.listOf(facetValues(record, field));
    const code = codeOfList.get(list.join()) ?? lists.length;
    codeOfList.set(list.join(), code);
    lists[code] = list;
    return code;
  });
  return { codes: Uint32Array.from(codes), lists, values: dictionary.values };
}

async function pointsAlongCurve(records: readonly HeritageRecord[]): Promise<Points> {
  const locations = await pacedMap(records, pointOf);
  const keys = Uint32Array.from(locations, (at) => (at ? curveKey(at.longitude, at.latitude) : 0));
  const rows = orderByKeys(keys).filter((row) => locations[row]);
  const column = (name: keyof Location, absent = NaN): Float64Array =>
    Float64Array.from(rows, (row) => locations[row]?.[name] ?? absent);
  return {
    rows,
    longitudes: column('longitude'),
    latitudes: column('latitude'),
    eastings: column('easting'),
    northings: column('northing'),
    precisions: column('precision', 0),
    hasBounds: Uint8Array.from(rows, (row) => (records[row]?.bounds ? 1 : 0)),
  };
}

function siteSearchOver(records: readonly HeritageRecord[]): (area: Extent) => number[] {
  const sited = records.flatMap((record, row) => {
    const site = siteOf(record);
    return site ? [{ row, square: squareOf(site) }] : [];
  });
  // Flatbush refuses to be empty.
  if (sited.length === 0) return () => [];
  const tree = new Flatbush(sited.length);
  for (const { square } of sited) tree.add(square.minX, square.minY, square.maxX, square.maxY);
  tree.finish();
  const rows = sited.map(({ row }) => row);
  return ({ minX, minY, maxX, maxY }) =>
    tree
      .search(minX, minY, maxX, maxY)
      .map((item) => rows[item] ?? 0)
      .sort((a, b) => a - b);
}

function holdersOfNumbers(records: readonly HeritageRecord[]): Map<string, number[]> {
  const holders = new Map<string, number[]>();
  for (const [row, record] of records.entries()) {
    for (const number of linkingNumbers(labelOf(record))) {
      const rows = holders.get(number) ?? [];
      rows.push(row);
      holders.set(number, rows);
    }
  }
  return holders;
}
