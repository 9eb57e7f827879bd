import type { FacetField, FacetFilter, RecordOrder } from '../api/generated.ts';
import { readCriteria, writeCriteria, type Criteria } from './criteria.ts';

export interface RecordKey {
  readonly provider: string;
  readonly uid: string;
}

/** All that the page shows. It never holds a session's id, so it works for as long as the providers do. */
export interface Address {
  readonly criteria: Criteria;
  /** One provider's list. With neither this nor `merged`, the overview. */
  readonly provider?: string;
  readonly merged?: boolean;
  readonly filter?: readonly FacetFilter[];
  readonly order?: RecordOrder;
  readonly collapse?: boolean;
  readonly page?: number;
  /** It lies over whichever list the rest describes. */
  readonly record?: RecordKey;
  /** The provider's own rendering of the record, or else of the list. */
  readonly styled?: boolean;
}

const FACET_FIELDS: readonly FacetField[] = ['PROVIDER', 'TYPE', 'PERIOD', 'COUNTY', 'PARISH', 'GRADE'];
export const ORDERS: readonly RecordOrder[] = [
  'RELEVANCE',
  'TITLE',
  'EARLIEST',
  'LATEST',
  'DISTANCE',
  'UPDATED',
];

const facetParameter = (field: FacetField): string => `only.${field.toLowerCase()}`;

export function readAddress(query: string): Address {
  const parameters = new URLSearchParams(query);
  // A provider's id has no colon; a uid may.
  const [, provider, uid] = /^([^:]+):(.+)$/s.exec(parameters.get('record') ?? '') ?? [];
  const filter = FACET_FIELDS.map((field) => ({ field, values: parameters.getAll(facetParameter(field)) }));
  return {
    criteria: readCriteria(parameters),
    provider: parameters.get('provider') ?? undefined,
    merged: parameters.get('list') === 'all',
    filter: filter.filter(({ values }) => values.length > 0),
    order: ORDERS.find((order) => order === parameters.get('sort')?.toUpperCase()),
    collapse: parameters.has('collapse'),
    page: Number(/^[1-9]\d{0,5}$/.exec(parameters.get('page') ?? '')?.[0] ?? 1),
    record: provider && uid ? { provider, uid } : undefined,
    styled: parameters.has('styled'),
  };
}

export function writeAddress(address: Address): string {
  const { criteria, provider, merged, filter = [], order, collapse, page = 1, record, styled } = address;
  const parameters = writeCriteria(criteria);
  if (provider) parameters.set('provider', provider);
  if (merged) parameters.set('list', 'all');
  for (const { field, values } of filter) {
    for (const value of values) parameters.append(facetParameter(field), value);
  }
  if (order && order !== usualOrder(criteria)) parameters.set('sort', order.toLowerCase());
  if (collapse) parameters.set('collapse', '1');
  if (page > 1) parameters.set('page', String(page));
  if (record) parameters.set('record', `${record.provider}:${record.uid}`);
  if (styled) parameters.set('styled', '1');
  const query = parameters.toString().replace(/%2C|%3A/g, decodeURIComponent);
  return query ? `?${query}` : './';
}

/** The order of the merged list when the address names none. */
export function usualOrder({ area }: Criteria): RecordOrder {
  return area ? 'DISTANCE' : 'RELEVANCE';
}

/** The part of the search that the address shows, which the map and the downloads follow. */
export function filterOf({ provider, merged, filter = [] }: Address): readonly FacetFilter[] {
  if (provider) return [{ field: 'PROVIDER', values: [provider] }];
  return merged ? filter : [];
}

export function withRecord(address: Address, record: RecordKey | undefined): Address {
  // Pages of the provider's own view are not the same length as the portal's.
  const page = address.styled && !address.record ? 1 : address.page;
  return { ...address, page, record, styled: false };
}
