import type { VNode } from 'preact';
import type { Provider } from '../api/generated.ts';

/** The terms of some providers. Those that several share are given once. */
export function Rights({ providers }: { providers: readonly Provider[] }): VNode | null {
  const statements = [...new Set(providers.flatMap(({ rights }) => rights ?? []))];
  if (statements.length === 0) return null;
  return (
    <section class="rights">
      <h2 class="label">Rights</h2>
      {statements.map((statement) => {
        const holders = providers.filter(({ rights }) => rights === statement);
        const names = holders.map(({ title }) => title).join(', ');
        return (
          <p key={statement}>
            {holders.length < providers.length && <b>{names}: </b>}
            {statement}
          </p>
        );
      })}
    </section>
  );
}
