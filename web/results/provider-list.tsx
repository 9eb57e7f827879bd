import type { VNode } from 'preact';
import type { Address } from '../address/address.ts';
import { hasRecords } from '../api/answer.ts';
import { ProviderCursor, ProviderPage, StyledPage, type Answer } from '../api/generated.ts';
import { PAGE_SIZE, readPage } from '../api/read-page.ts';
import { useLoad, type Load } from '../api/use-load.ts';
import type { Search } from '../address/use-search.ts';
import { Swatch } from '../parts/icon.tsx';
import { Link, OutLink } from '../parts/link.tsx';
import { Placeholder } from '../parts/placeholder.tsx';
import { Problem } from '../parts/problem.tsx';
import { StyledSwitch, StyledView } from '../parts/styled-view.tsx';
import { Caveat, tally } from './answer.tsx';
import { NoSuchPage, Pager } from './pager.tsx';
import { RecordRow } from './record-row.tsx';

interface ProviderListProps {
  readonly address: Address;
  readonly search: Search;
  readonly id: string;
  readonly retry: () => void;
}

interface ListProps {
  readonly address: Address;
  readonly search: Search;
  readonly answer: Answer;
}

/** One provider's matches, in its own order. */
export function ProviderList({ address, search, id, retry }: ProviderListProps): VNode {
  const answer = search.progress.results.find(({ provider }) => provider.id === id);
  if (!answer) {
    return (
      <p class="advice">
        This search has no provider “{id}”.{' '}
        <Link to={{ criteria: address.criteria }}>See those that it has</Link>
      </p>
    );
  }
  const { title, colour, description, url } = answer.provider;
  return (
    <section class="answer">
      <div class="answer-head">
        <h2>
          <Swatch colour={colour} />
          {title}
        </h2>
        <span class="tally">{tally(answer)}</span>
      </div>
      <p class="quiet">
        {description} <OutLink url={url}>Website</OutLink>
      </p>
      <Caveat answer={answer} retry={retry} />
      {answer.status === 'PENDING' && <Placeholder />}
      {hasRecords(answer) && <EitherView address={address} search={search} answer={answer} />}
    </section>
  );
}

function EitherView({ address, search, answer }: ListProps): VNode {
  const { provider } = answer;
  const wanted = Boolean(address.styled) && !address.record;
  // Asking for the first page is the only way to learn whether there is such a view to offer.
  const page = wanted ? (address.page ?? 1) : 1;
  const styled = useLoad(page, async (signal) => {
    const { results } = await search.live.ask(
      StyledPage,
      (id) => ({ id, provider: provider.id, page }),
      signal,
    );
    return results[0];
  });
  return (
    <>
      {(wanted || Boolean(styled.data?.html)) && (
        <p class="view-switch">
          <StyledSwitch address={address} />
        </p>
      )}
      {wanted ? (
        <OwnView address={address} answer={answer} styled={styled} />
      ) : (
        <StandardView address={address} search={search} answer={answer} />
      )}
    </>
  );
}

type Styled = NonNullable<StyledPage['session']>['results'][number] | undefined;

function OwnView({ address, answer, styled }: Omit<ListProps, 'search'> & { styled: Load<Styled> }): VNode {
  if (styled.error) return <Problem {...styled} />;
  if (!styled.data) return <Placeholder />;
  const { html, records } = styled.data;
  if (!html && (address.page ?? 1) > 1) return <NoSuchPage address={address} />;
  if (!html) return <p class="advice">The provider has no view of its own for this search.</p>;
  return (
    <div aria-busy={styled.loading}>
      <StyledView html={html} provider={answer.provider} />
      <Pager address={address} pages={Math.ceil(records.totalCount / Math.max(1, records.nodes.length))} />
    </div>
  );
}

function StandardView({ address, search: { live, progress }, answer }: ListProps): VNode {
  const { page = 1 } = address;
  const provider = answer.provider.id;
  const list = useLoad(
    page,
    (signal) =>
      readPage(
        page,
        async (stretch) =>
          (await live.ask(ProviderCursor, (id) => ({ id, provider, ...stretch }), signal)).results[0]?.records
            .pageInfo,
        async (stretch) =>
          (await live.ask(ProviderPage, (id) => ({ id, provider, ...stretch }), signal)).results[0]?.records,
      ),
    // A provider only adds to the end of its list, so a page is settled once it is full.
    `${progress.id} ${Math.min(answer.fetched, page * PAGE_SIZE)}`,
  );
  const isArriving = progress.stage !== 'FETCHED';
  if (list.error) return <Problem {...list} />;
  if (!list.data?.nodes.length) {
    if (list.loading || isArriving) return <Placeholder />;
    return page > 1 ? (
      <NoSuchPage address={address} />
    ) : (
      <p class="advice">None of its records could be fetched.</p>
    );
  }
  return (
    <>
      <ul class="records" aria-busy={list.loading}>
        {list.data.nodes.map((row) => (
          <RecordRow key={row.id} row={row} address={address} />
        ))}
      </ul>
      <Pager
        address={address}
        pages={Math.ceil((isArriving ? (answer.total ?? 0) : answer.fetched) / PAGE_SIZE)}
      />
    </>
  );
}
