// Reduces each record to the few values that merging needs, so that a list of many thousands fits in memory.
// The whole record is read again (fetched-records.ts) only when it is shown.
import { pacedMap } from '../../core/pace.ts';
import type { Query } from '../../core/query/query.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { envelopeOf } from '../../core/time/years.ts';
import { measureFrom } from '../../core/query/measure.ts';
import { facetKey, facetValues, type RecordFacet } from '../../core/table/facet-values.ts';
import { nationalNumbers } from '../../core/table/national-numbers.ts';
import { siteOf, type Site } from '../../core/table/site.ts';
import { lastUpdate } from '../../core/table/sort-keys.ts';
import { rankingTerms, termStrengths } from '../../core/ranking/relevance.ts';

/** What sorting, faceting and linking need of a record: a small part of it, kept so that it is parsed once. */
export interface Entry extends Readonly<Record<RecordFacet, readonly FacetValue[]>> {
  readonly uid: string;
  readonly title: string;
  /** How strongly it holds each of the query's words, from which relevance is scored. */
  readonly strengths: readonly number[];
  readonly earliest: number | undefined;
  readonly latest: number | undefined;
  readonly updated: string | undefined;
  readonly distance: number | undefined;
  /** Its numbers in national registers. */
  readonly numbers: readonly string[];
  readonly site: Site | undefined;
}

/** A facet value, as one record spells it. */
export interface FacetValue {
  readonly key: string;
  readonly spelling: string;
}

/** The heap that an entry takes besides its texts and strengths. */
const ENTRY_BYTES = 400;

export async function entriesOf(records: readonly HeritageRecord[], query: Query): Promise<Entry[]> {
  const terms = rankingTerms(query);
  const measure = measureFrom(query);
  const distances = measure ? await pacedMap(records, measure) : [];
  const listOf = sharedValueLists();
  return records.map((record, index) => {
    const years = envelopeOf(record.spans);
    return {
      uid: record.uid,
      title: record.title ?? '',
      strengths: termStrengths(record, terms),
      earliest: years?.from ?? years?.to,
      latest: years?.to ?? years?.from,
      updated: lastUpdate(record),
      distance: distances[index],
      numbers: nationalNumbers(record),
      site: siteOf(record),
      TYPE: listOf(record, 'TYPE'),
      PERIOD: listOf(record, 'PERIOD'),
      COUNTY: listOf(record, 'COUNTY'),
      PARISH: listOf(record, 'PARISH'),
      GRADE: listOf(record, 'GRADE'),
    };
  });
}

export function bytesOf(entries: readonly Entry[]): number {
  return entries.reduce(
    (bytes, { uid, title, strengths }) =>
      bytes + ENTRY_BYTES + uid.length + title.length + 8 * strengths.length,
    1,
  );
}

/** Most records of a page have the same few values, and so can share one list of them. */
function sharedValueLists(): (record: HeritageRecord, field: RecordFacet) => readonly FacetValue[] {
  const lists = new Map<string, readonly FacetValue[]>();
  return (record, field) => {
    const values = facetValues(record, field);
    const name = field + values.join('\0');
    let list = lists.get(name);
    if (!list) {
      const all = values.map((spelling) => ({ key: facetKey(field, spelling), spelling }));
      list = all.filter(({ key }, at) => key && all.findIndex((each) => each.key === key) === at);
      lists.set(name, list);
    }
    return list;
  };
}
