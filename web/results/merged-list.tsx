import type { VNode } from 'preact';
import { filterOf, ORDERS, usualOrder, type Address } from '../address/address.ts';
import { navigate } from '../address/use-address.ts';
import { MergedCursor, MergedPage, type Progress, type RecordOrder } from '../api/generated.ts';
import { PAGE_SIZE, readPage } from '../api/read-page.ts';
import { useLoad } from '../api/use-load.ts';
import type { Search } from '../address/use-search.ts';
import { SelectField } from '../form/fields.tsx';
import { Link } from '../parts/link.tsx';
import { Placeholder } from '../parts/placeholder.tsx';
import { Problem } from '../parts/problem.tsx';
import { counted } from '../wording.ts';
import { FacetBar } from './facet-bar.tsx';
import { NoSuchPage, Pager } from './pager.tsx';
import { RecordRow } from './record-row.tsx';

const ORDER_NAMES: Readonly<Record<RecordOrder, string>> = {
  RELEVANCE: 'Best match',
  TITLE: 'Title, A to Z',
  EARLIEST: 'Oldest first',
  LATEST: 'Newest first',
  DISTANCE: 'Nearest first',
  UPDATED: 'Recently revised',
};

/** Every provider's records as one list, with facets and sorting. */
export function MergedList({ address, search }: { address: Address; search: Search }): VNode {
  const { criteria, page = 1, order = usualOrder(criteria), collapse = false } = address;
  const { live, progress, revision } = search;
  const listing = { orderBy: order, filter: filterOf(address), collapse };
  const list = useLoad(
    [page, listing],
    (signal) =>
      readPage(
        page,
        async (stretch) =>
          (await live.ask(MergedCursor, (id) => ({ id, ...listing, ...stretch }), signal)).records.pageInfo,
        async (stretch) =>
          (await live.ask(MergedPage, (id) => ({ id, ...listing, ...stretch }), signal)).records,
      ),
    revision,
  );
  const isArriving = progress.stage !== 'FETCHED';
  const orders = ORDERS.filter(
    (each) => each !== 'DISTANCE' || (criteria.near ?? criteria.box ?? criteria.area),
  );
  const change = (changes: Partial<Address>): void => navigate({ ...address, ...changes, page: 1 }, 'here');

  const records = (): VNode => {
    if (list.error) return <Problem {...list} />;
    if (!list.data?.nodes.length) {
      if (list.loading || isArriving) return <Placeholder />;
      return page > 1 ? (
        <NoSuchPage address={address} />
      ) : (
        <p class="advice">No record passes all these filters.</p>
      );
    }
    return (
      <>
        <ul class="records" aria-busy={list.loading}>
          {list.data.nodes.map((row) => (
            <RecordRow key={row.id} row={row} address={address} credited>
              {row.sameAs?.length
                ? ` · also in ${row.sameAs.map(({ record }) => record.provider.title).join(', ')}`
                : ''}
            </RecordRow>
          ))}
        </ul>
        <Pager address={address} pages={Math.ceil(list.data.totalCount / PAGE_SIZE)} />
      </>
    );
  };

  return (
    <section>
      <h2 class="unseen">All records</h2>
      <FacetBar filter={listing.filter} search={search} onChange={(filter) => change({ filter })} />
      <Gaps address={address} progress={progress} />
      <div class="list-options">
        <p role="status">{list.data && `${counted(list.data.totalCount)}${isArriving ? ' so far' : ''}`}</p>
        <label class="choice">
          <input type="checkbox" checked={collapse} onChange={() => change({ collapse: !collapse })} />
          Hide duplicates
        </label>
        <SelectField
          label="Sort"
          value={order}
          options={orders.map((each) => [each, ORDER_NAMES[each]])}
          otherLabel={ORDER_NAMES[order]}
          onChange={(chosen) => change({ order: ORDERS.find((each) => each === chosen) })}
        />
      </div>
      {records()}
    </section>
  );
}

/** One list hides whose records are missing from it, so it has to say. */
function Gaps({ address, progress }: { address: Address; progress: Progress }): VNode | null {
  const partial = progress.results.filter(({ message, status }) => message && status !== 'SKIPPED');
  if (partial.length === 0) return null;
  return (
    <p class="notice">
      <span>
        The answer is incomplete or approximate from{' '}
        {partial.map(({ provider }) => provider.title).join(', ')}.{' '}
        <Link to={{ criteria: address.criteria }} landing="here">
          See why
        </Link>
      </span>
    </p>
  );
}
