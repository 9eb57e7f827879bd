// Turns a live provider's pages into a table. What depends on a record's long texts or its outline is worked out
// as each page is read. Those are then let go, so that a list of many thousands fits in memory, and the whole
// record is read again (fetched-records.ts) only when it is shown.
import { digest } from '../../core/digest.ts';
import { measureFrom } from '../../core/query/measure.ts';
import type { Query } from '../../core/query/query.ts';
import { rankingTerms } from '../../core/ranking/relevance.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { ArrayTable } from '../../core/table/array-table.ts';
import { sum } from '../search/fetch/result-state.ts';
import { measureRows, upTo, type Matches } from './matches.ts';

/** What merging needs of one page. */
export interface BriefPage {
  readonly records: readonly HeritageRecord[];
  readonly strengths: readonly Float64Array[];
  readonly distances: Float64Array;
  readonly bytes: number;
}

/** About the heap that a brief record takes, besides its title and strengths. */
const RECORD_BYTES = 800;

export async function briefPage(records: readonly HeritageRecord[], query: Query): Promise<BriefPage> {
  const table = new ArrayTable(records);
  const rows = upTo(records.length);
  const strengths = await table.strengths(rankingTerms(query), rows);
  const bytesEach = RECORD_BYTES + strengths.length * Float64Array.BYTES_PER_ELEMENT;
  return {
    records: records.map(brief),
    strengths,
    distances: await measureRows(table, rows, measureFrom(query)),
    bytes: 1 + sum(records, ({ title = '' }) => bytesEach + title.length),
  };
}

/** The first `count` records of some pages. */
export function liveMatches(provider: string, pages: readonly BriefPage[], count: number): Matches {
  const records = new Array<HeritageRecord>().concat(...pages.map((page) => page.records)).slice(0, count);
  const joined = (columnOf: (page: BriefPage) => Float64Array | undefined): Float64Array => {
    const column = new Float64Array(sum(pages, (page) => page.records.length));
    let start = 0;
    for (const page of pages) {
      column.set(columnOf(page) ?? [], start);
      start += page.records.length;
    }
    return column.subarray(0, records.length);
  };
  const strengths = (pages[0]?.strengths ?? []).map((_, term) => joined((page) => page.strengths[term]));
  const distances = joined((page) => page.distances);
  return {
    provider,
    table: new ArrayTable(records),
    rows: upTo(records.length),
    signature: () => digest(records.map(({ uid }) => uid).join('\0')),
    strengths: () => Promise.resolve(strengths),
    distances: (places) => Promise.resolve(Float64Array.from(places, (place) => distances[place] ?? NaN)),
    bytes: sum(pages, ({ bytes }) => bytes),
  };
}

/** Keeps what facets, sort keys, links and the map's figures are made from. */
function brief(record: HeritageRecord): HeritageRecord {
  const { uid, title, types, periods, spans, places, people, grade, dates } = record;
  const { location, bounds, identifiers, url } = record;
  return {
    uid,
    title,
    types,
    periods,
    spans,
    places,
    people,
    grade,
    dates,
    location,
    bounds,
    identifiers,
    url,
  };
}
