import { filterOf, type Address } from '../address/address.ts';
import { searchVariables } from '../address/search-variables.ts';
import { ENDPOINT } from '../api/request.ts';

const BY_PROVIDER = `query Search($query: SearchInput!, $providers: [ID!]) {
  search(query: $query, providers: $providers) {
    total
    results {
      provider { id title }
      status
      message
      total
      records(first: 5) {
        nodes { uid title location { gridRef } }
      }
    }
    map { wmsUrl }
  }
}
`;

const MERGED = `query Search(
  $query: SearchInput!
  $providers: [ID!]
  $filter: [FacetFilter!]
  $orderBy: RecordOrder
  $collapse: Boolean
) {
  search(query: $query, providers: $providers, until: FETCHED) {
    records(filter: $filter, orderBy: $orderBy, collapse: $collapse) {
      totalCount
      nodes { uid title provider { id } location { gridRef } }
    }
    map(filter: $filter) { wmsUrl }
  }
}
`;

/** The explorer, opened on a short query that gives what the address shows. */
export function explorerAddress(address: Address): string {
  const { criteria, provider, merged, order, collapse } = address;
  const search = searchVariables(provider ? { ...criteria, providers: [provider] } : criteria);
  const [query, variables] =
    merged && !provider
      ? [MERGED, { ...search, filter: filterOf(address), orderBy: order, collapse }]
      : [BY_PROVIDER, search];
  return `${ENDPOINT}?${new URLSearchParams({ query, variables: JSON.stringify(variables, null, 2) }).toString()}`;
}
