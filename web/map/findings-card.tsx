import type { VNode } from 'preact';
import { withRecord, type Address } from '../address/address.ts';
import type { Answer } from '../api/generated.ts';
import type { Load } from '../api/use-load.ts';
import { Icon, Swatch } from '../parts/icon.tsx';
import { Link } from '../parts/link.tsx';
import { Problem } from '../parts/problem.tsx';
import { counted, titleOf } from '../wording.ts';
import type { Findings } from './identify.ts';

interface FindingsCardProps {
  readonly address: Address;
  readonly findings: Load<Findings | undefined>;
  readonly answers: readonly Answer[];
  readonly onClose: () => void;
}

/** The records under a click. */
export function FindingsCard({ address, findings, answers, onClose }: FindingsCardProps): VNode {
  const { numberMatched = 0, features = [] } = (findings.loading ? undefined : findings.data) ?? {};
  const colourOf = (id: string): string =>
    answers.find(({ provider }) => provider.id === id)?.provider.colour ?? '';
  const outcome = numberMatched > 0 ? `${counted(numberMatched)} here` : 'No records here';
  return (
    <section class="map-card findings" aria-label="Records at this point">
      <header>
        <p class="label" role="status">
          {findings.loading ? 'Looking…' : !findings.error && outcome}
        </p>
        <button type="button" class="icon-button" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      <Problem {...findings} />
      <ul>
        {features.map(({ id, properties: found }) => (
          <li key={id}>
            <Link to={withRecord(address, { provider: found.provider, uid: found.uid })}>
              {titleOf(found)}
            </Link>
            <p class="record-credit">
              <Swatch colour={colourOf(found.provider)} />
              {found.providerTitle}
            </p>
          </li>
        ))}
      </ul>
      {numberMatched > features.length && <p class="quiet">Zoom in to reach the others.</p>}
    </section>
  );
}
