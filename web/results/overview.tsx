import type { VNode } from 'preact';
import type { Address } from '../address/address.ts';
import { hasRecords } from '../api/answer.ts';
import type { Answer, Progress } from '../api/generated.ts';
import { Icon, Swatch } from '../parts/icon.tsx';
import { Link } from '../parts/link.tsx';
import { Placeholder } from '../parts/placeholder.tsx';
import { Caveat, tally } from './answer.tsx';
import { RecordRow } from './record-row.tsx';

interface OverviewProps {
  readonly address: Address;
  readonly progress: Progress;
  readonly retry: () => void;
}

/** Each provider's count and first few records. Those with nothing to show are gathered at the end. */
export function Overview({ address, progress: { results }, retry }: OverviewProps): VNode {
  const isEmpty = (answer: Answer): boolean =>
    answer.status === 'SKIPPED' || (answer.status === 'OK' && !hasRecords(answer));
  const empty = results.filter(isEmpty);
  const unsearched = empty.filter(
    ({ status, skipReason }) => status === 'SKIPPED' && skipReason !== 'OUTSIDE_COVERAGE',
  );

  return (
    <>
      {empty.length === results.length && unsearched.length < results.length && (
        <p class="advice">
          {address.criteria.text === undefined
            ? 'Try a wider area, or take away a part of the search.'
            : 'Words are matched whole, so “fort” does not find “forts”. Try another spelling, fewer words or a wider area, or take away a part of the search.'}
        </p>
      )}
      {results
        .filter((answer) => !isEmpty(answer))
        .map((answer) => {
          const { provider, records, status } = answer;
          return (
            <section key={provider.id} class="answer" aria-label={provider.title}>
              <div class="answer-head">
                <h2>
                  <Swatch colour={provider.colour} />
                  {provider.title}
                </h2>
                {hasRecords(answer) ? (
                  <Link class="tally" to={{ criteria: address.criteria, provider: provider.id }}>
                    {tally(answer)}
                    <span class="unseen"> from {provider.title}</span>
                    <Icon name="on" />
                  </Link>
                ) : (
                  <span class="tally">{tally(answer)}</span>
                )}
              </div>
              <Caveat answer={answer} retry={retry} />
              {status === 'PENDING' && <Placeholder rows={1} />}
              {records.nodes.length > 0 && (
                <ul class="records records-brief">
                  {records.nodes.map((row) => (
                    <RecordRow key={row.id} row={row} address={address} brief />
                  ))}
                </ul>
              )}
            </section>
          );
        })}
      <EmptyAnswers heading="Could not be searched" answers={unsearched} />
      <EmptyAnswers heading="Nothing from" answers={empty.filter((answer) => !unsearched.includes(answer))} />
    </>
  );
}

function EmptyAnswers({ heading, answers }: { heading: string; answers: readonly Answer[] }): VNode | null {
  if (answers.length === 0) return null;
  return (
    <section class="empty-answers">
      <h2 class="label">{heading}</h2>
      <ul>
        {answers.map((answer) => (
          <li key={answer.provider.id}>
            <span>{answer.provider.title}</span> <span class="tally">{tally(answer)}</span>
            {answer.message && <p>{answer.message}</p>}
          </li>
        ))}
      </ul>
    </section>
  );
}
