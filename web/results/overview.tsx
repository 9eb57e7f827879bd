import type { VNode } from 'preact';
import type { Address } from '../address/address.ts';
import { hasRecords } from '../api/answer.ts';
import type { Answer, Progress } from '../api/generated.ts';
import { byCountry } from '../parts/by-country.ts';
import { Icon, Swatch } from '../parts/icon.tsx';
import { Link } from '../parts/link.tsx';
import { Placeholder } from '../parts/placeholder.tsx';
import { counted } from '../wording.ts';
import { Caveat, tally } from './answer.tsx';
import { RecordRow } from './record-row.tsx';

interface OverviewProps {
  readonly address: Address;
  readonly progress: Progress;
  readonly retry: () => void;
}

/** With more providers than this, those that have nothing to show start folded. */
const MOST_SHOWN_OPEN = 5;

/** Each provider's count and first few records, by country. Those with nothing to show are gathered at the end. */
export function Overview({ address, progress: { results }, retry }: OverviewProps): VNode {
  const isEmpty = (answer: Answer): boolean =>
    answer.status === 'SKIPPED' || (answer.status === 'OK' && !hasRecords(answer));
  const empty = results.filter(isEmpty);
  const elsewhere = empty.filter(({ skipReason }) => skipReason === 'OUTSIDE_COVERAGE');
  const unmatched = empty.filter(({ status }) => status === 'OK');
  const unsearched = empty.filter((answer) => !elsewhere.includes(answer) && !unmatched.includes(answer));
  const isShort = results.length <= MOST_SHOWN_OPEN;
  const countries = byCountry(
    results.filter((answer) => !isEmpty(answer)),
    ({ provider }) => provider,
  );
  const hasCountries = countries.some(({ country }) => country !== undefined);

  return (
    <>
      {empty.length === results.length && unsearched.length < results.length && (
        <p class="advice">
          {address.criteria.text === undefined
            ? 'Try a wider area, or take away a part of the search.'
            : 'Words are matched whole, so “fort” does not find “forts”. Try another spelling, fewer words or a wider area, or take away a part of the search.'}
        </p>
      )}
      {countries.map(({ country, members }) => (
        <div key={country ?? ''}>
          {hasCountries && (
            <h2 class="country">
              {country ?? 'Others'} <span class="tally">{countryTally(members)}</span>
            </h2>
          )}
          {members.map((answer) => (
            <AnswerInBrief
              key={answer.provider.id}
              {...{ answer, address, retry }}
              Heading={hasCountries ? 'h3' : 'h2'}
            />
          ))}
        </div>
      ))}
      {/* With nothing found, why some could not look is the main thing to read. */}
      <EmptyAnswers
        heading="Could not be searched"
        answers={unsearched}
        open={isShort || countries.length === 0}
      />
      <EmptyAnswers heading="Nothing from" answers={unmatched} open={isShort} />
      <EmptyAnswers heading="Outside the search" answers={elsewhere} open={isShort} />
    </>
  );
}

/** Nothing until all have answered, as the sum would keep changing. */
function countryTally(answers: readonly Answer[]): string {
  const found = answers.filter(hasRecords);
  if (found.length === 0 || answers.some(({ status }) => status === 'PENDING')) return '';
  const records = counted(found.reduce((sum, { total }) => sum + (total ?? 0), 0));
  return answers.every(({ exact }) => exact) ? records : `About ${records}`;
}

interface BriefProps extends Omit<OverviewProps, 'progress'> {
  readonly answer: Answer;
  readonly Heading: 'h2' | 'h3';
}

function AnswerInBrief({ answer, address, retry, Heading }: BriefProps): VNode {
  const { provider, records, status } = answer;
  return (
    <section class="answer" aria-label={provider.title}>
      <div class="answer-head">
        <Heading>
          <Swatch colour={provider.colour} />
          {provider.title}
        </Heading>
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
}

interface EmptyProps {
  readonly heading: string;
  readonly answers: readonly Answer[];
  readonly open: boolean;
}

function EmptyAnswers({ heading, answers, open }: EmptyProps): VNode | null {
  if (answers.length === 0) return null;
  return (
    <details class="empty-answers fold" open={open}>
      <summary>
        {heading} <span class="quiet">{counted(answers.length, 'provider')}</span>
      </summary>
      <ul>
        {answers.map((answer) => (
          <li key={answer.provider.id}>
            <span>{answer.provider.title}</span> <span class="tally">{tally(answer)}</span>
            {answer.message && <p>{answer.message}</p>}
          </li>
        ))}
      </ul>
    </details>
  );
}
