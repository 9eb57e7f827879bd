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

/** Web servers commonly refuse an address that is longer. */
const LONGEST_ADDRESS = 8000;

/** The explorer, opened on a short query that gives what the address shows. Undefined if a site makes it too long. */
export function explorerAddress(address: Address): string | undefined {
  const { criteria, provider, merged, order, collapse } = address;
  const search = searchVariables(provider ? { ...criteria, providers: [provider] } : criteria);
  const [query, variables] =
    merged && !provider
      ? [MERGED, { ...search, filter: filterOf(address), orderBy: order, collapse }]
      : [BY_PROVIDER, search];
  // Indenting would give each of a site's co-ordinates a line of its own.
  const json = JSON.stringify(variables, null, criteria.area ? 0 : 2);
  const explorer = `${ENDPOINT}?${new URLSearchParams({ query, variables: json }).toString()}`;
  return explorer.length <= LONGEST_ADDRESS ? explorer : undefined;
}
