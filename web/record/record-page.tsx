import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { withRecord, type Address, type RecordKey } from '../address/address.ts';
import { searchKey } from '../address/criteria.ts';
import { FullRecord, ListedRecord, StyledRecord, type Entry } from '../api/generated.ts';
import { request } from '../api/request.ts';
import { useLoad } from '../api/use-load.ts';
import type { SearchState } from '../address/use-search.ts';
import { Icon, Swatch } from '../parts/icon.tsx';
import { Link, OutLink } from '../parts/link.tsx';
import { Placeholder } from '../parts/placeholder.tsx';
import { Problem } from '../parts/problem.tsx';
import { StyledSwitch, StyledView } from '../parts/styled-view.tsx';
import { placeOf, titleOf } from '../wording.ts';
import { Particulars } from './particulars.tsx';

interface RecordPageProps {
  readonly address: Address;
  readonly record: RecordKey;
  readonly state: SearchState;
  /** Tells the rest of the page what is being shown. */
  readonly onEntry: (entry: Entry | undefined) => void;
}

/**
 * One record, from two sources: the provider's full record, and the search's own copy, which knows the same
 * thing at other providers and can stand in when the provider cannot give the full one.
 */
export function RecordPage({ address, record, state, onEntry }: RecordPageProps): VNode {
  const { search } = state;
  const full = useLoad(record, async (signal) => (await request(FullRecord, record, signal)).record);
  const styled = useLoad(
    record,
    async (signal) => (await request(StyledRecord, record, signal)).record?.detail?.html,
  );
  const listed = useLoad(
    record,
    async (signal) => (await search?.live.ask(ListedRecord, (id) => ({ id, ...record }), signal))?.record,
    search?.revision,
  );
  const entry = full.data ?? listed.data ?? undefined;
  useEffect(() => {
    onEntry(entry);
    return () => onEntry(undefined);
  }, [entry]);

  const back = (
    <Link class="back" to={withRecord(address, undefined)}>
      <Icon name="back" />
      {searchKey(address.criteria) ? 'Back to the results' : 'Start a search'}
    </Link>
  );
  if (!entry) {
    return (
      <article class="record">
        {back}
        <h1>
          {full.loading
            ? 'Fetching the record…'
            : full.error
              ? 'The record is unavailable'
              : 'No such record'}
        </h1>
        {full.loading && <Placeholder />}
        <Problem {...full} />
        {full.data === null && (
          <p class="advice">
            The provider has no record “{record.uid}”. It may have been renumbered or withdrawn.
          </p>
        )}
      </article>
    );
  }

  const { provider, rights } = entry;
  const sameAs = listed.data?.sameAs ?? [];
  return (
    <article class="record">
      <div class="record-bar">
        {back}
        {styled.data || address.styled ? <StyledSwitch address={address} /> : null}
      </div>
      <header>
        <p class="record-credit">
          <Swatch colour={provider.colour} />
          {provider.title} · {entry.uid}
        </p>
        <h1>{titleOf(entry)}</h1>
        <p class="record-place">{placeOf(entry)}</p>
      </header>
      <Problem {...full} />
      {address.styled && <Problem {...styled} />}
      {address.styled && styled.data ? (
        <StyledView html={styled.data} provider={provider} />
      ) : (
        <Particulars entry={entry} detail={full.data?.detail} />
      )}
      {sameAs.length > 0 && (
        <section class="same-as">
          <h2 class="label">Also recorded by</h2>
          <ul>
            {sameAs.map(({ record: other, reason }) => (
              <li key={other.id}>
                <p class="record-credit">
                  <Swatch colour={other.provider.colour} />
                  {other.provider.title}
                </p>
                <Link to={withRecord(address, { provider: other.provider.id, uid: other.uid })}>
                  {titleOf(other)}
                </Link>
                <p class="quiet">{reason}</p>
              </li>
            ))}
          </ul>
        </section>
      )}
      <Problem {...listed} />
      <footer class="rights">
        <h2 class="label">Rights</h2>
        <p>{rights ?? `${provider.title} states no terms for this record. Ask before you reuse it.`}</p>
        <p class="record-links">
          <OutLink url={entry.url}>See it on the provider’s site</OutLink>
          <OutLink url={entry.feedbackUrl}>Suggest a correction</OutLink>
        </p>
      </footer>
    </article>
  );
}
