import type { VNode } from 'preact';
import type { Address } from '../address/address.ts';
import { describeCriteria } from '../address/describe-criteria.ts';
import { navigate } from '../address/use-address.ts';
import { hasFailed, hasRecords } from '../api/answer.ts';
import type { Progress } from '../api/generated.ts';
import type { SearchState } from '../address/use-search.ts';
import { Chips } from '../parts/chips.tsx';
import { Link } from '../parts/link.tsx';
import { Placeholder } from '../parts/placeholder.tsx';
import { isMistake, Problem } from '../parts/problem.tsx';
import { Rights } from '../parts/rights.tsx';
import { counted } from '../wording.ts';
import { CopyDates } from './copy-dates.tsx';
import { MergedList } from './merged-list.tsx';
import { Notices } from './notices.tsx';
import { Overview } from './overview.tsx';
import { ProviderList } from './provider-list.tsx';
import { ExportMenu } from './export-menu.tsx';

/** A search's heading, and whichever of its lists the address names. */
export function Results({ address, state }: { address: Address; state: SearchState }): VNode {
  const { search, error, retry } = state;
  const { criteria, provider, merged } = address;
  const found = search?.progress.results.filter(hasRecords) ?? [];
  const chips = describeCriteria(criteria).map(({ label, undo }) => ({
    label,
    remove: () => navigate({ criteria: { ...criteria, ...undo }, merged }),
  }));
  // Words alone are already on show, in the search box.
  const isPlain = chips.length === 1 && criteria.text !== undefined;
  const failure = error && (isMistake(error) ? 'Please check the search' : 'The search could not be run');

  const list = (): VNode | null => {
    if (!search) return error ? null : <Placeholder />;
    if (provider)
      return <ProviderList key={provider} address={address} search={search} id={provider} retry={retry} />;
    if (merged && found.length > 0) return <MergedList address={address} search={search} />;
    return <Overview address={address} progress={search.progress} retry={retry} />;
  };

  return (
    <>
      <div class="results-head">
        <div role="status">
          <h1>{search ? headline(search.progress) : (failure ?? 'Searching…')}</h1>
          <p>{search && standfirst(search.progress)}</p>
        </div>
        {!isPlain && <Chips label="This search" chips={chips} />}
        {search && <CopyDates answers={search.progress.results} />}
        {search && <Notices progress={search.progress} />}
      </div>
      <Problem error={error} retry={retry} />
      {search && found.length > 0 && (
        <div class="results-bar">
          <nav class="tabs" aria-label="Lists">
            <Link
              to={{ criteria }}
              landing="here"
              current={!merged && !provider}
              class={provider && 'within'}
            >
              By provider
            </Link>
            <Link to={{ criteria, merged: true }} landing="here" current={merged && !provider}>
              All records
            </Link>
          </nav>
          <ExportMenu address={address} search={search} />
        </div>
      )}
      {list()}
      <Rights
        providers={found.map((answer) => answer.provider).filter(({ id }) => id === (provider ?? id))}
      />
    </>
  );
}

function headline({ total, results, notices }: Progress): string {
  if (results.some(({ status }) => status === 'PENDING'))
    return total > 0 ? `${counted(total)} so far` : 'Searching…';
  if (total > 0) {
    return results.some((answer) => hasRecords(answer) && !answer.exact)
      ? `About ${counted(total)}`
      : counted(total);
  }
  if (notices.length === 0) return 'No records found';
  return results.some(({ status }) => status === 'OK')
    ? 'None found, but the search was incomplete'
    : 'No provider could answer';
}

function standfirst({ results }: Progress): string {
  const waiting = results.filter(({ status }) => status === 'PENDING').length;
  if (waiting > 0) return `Waiting for ${waiting} of ${counted(results.length, 'provider')}`;
  const found = results.filter(hasRecords).length;
  const failed = results.filter(hasFailed).length;
  // One that can hold no match is no gap in the search.
  const skipped = results.filter(({ skipReason }) => skipReason && skipReason !== 'OUTSIDE_COVERAGE').length;
  return [
    found > 0 && `from ${found < results.length ? `${found} of ` : ''}${counted(results.length, 'provider')}`,
    failed > 0 && `${failed} could not answer in full`,
    skipped > 0 && `${skipped}${found > 0 ? '' : ` of ${counted(results.length, 'provider')}`} not searched`,
  ]
    .filter(Boolean)
    .join(' · ');
}
