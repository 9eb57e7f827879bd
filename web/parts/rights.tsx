import type { VNode } from 'preact';
import type { Provider } from '../api/generated.ts';
import { OutLink } from './link.tsx';

/** A longer list of titles would bury the credit that it introduces. */
const MOST_NAMED = 3;

/** The terms of some providers. Those that several share are given once. */
export function Rights({ providers }: { providers: readonly Provider[] }): VNode | null {
  const statements = [...new Set(providers.flatMap(({ rights }) => rights ?? []))];
  if (statements.length === 0) return null;
  return (
    <section class="rights">
      <h2 class="label">Rights</h2>
      {statements.map((statement) => {
        const holders = providers.filter(({ rights }) => rights === statement);
        const licence = holders[0]?.licence;
        return (
          <p key={statement}>
            {holders.length < providers.length && <b>{namesOf(holders, providers)}: </b>}
            {statement} {licence && <OutLink url={licence.url}>{licence.name}</OutLink>}
          </p>
        );
      })}
    </section>
  );
}

/** Many providers are named by their country, if they are all or most of its providers. */
function namesOf(holders: readonly Provider[], all: readonly Provider[]): string {
  const country = holders[0]?.country;
  const others = all.filter((provider) => provider.country === country && !holders.includes(provider));
  const isCountry =
    holders.every((provider) => provider.country === country) && others.length < holders.length;
  if (!country || !isCountry || holders.length <= MOST_NAMED) return titlesOf(holders);
  return others.length === 0 ? country : `${country}, but for ${titlesOf(others)}`;
}

function titlesOf(providers: readonly Provider[]): string {
  return providers.map(({ title }) => title).join(', ');
}
