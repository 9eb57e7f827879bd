import type { VNode } from 'preact';
import type { Criteria } from './address/criteria.ts';
import type { Catalogue, Provider } from './api/generated.ts';
import type { Load } from './api/use-load.ts';
import { byCountry } from './parts/by-country.ts';
import { Icon, Swatch } from './parts/icon.tsx';
import { Link, OutLink } from './parts/link.tsx';
import { Placeholder } from './parts/placeholder.tsx';
import { Problem } from './parts/problem.tsx';
import { Rights } from './parts/rights.tsx';

import { counted } from './wording.ts';

/** One of each kind of search. They need no vocabulary beyond the built-in one. */
const EXAMPLES: readonly (readonly [kind: string, label: string, criteria: Criteria])[] = [
  ['Words', 'Roman forts', { text: 'roman fort' }],
  ['Where', 'Near Stonehenge', { near: 'SU 122 422', range: '50000' }],
  ['What', 'Castles', { terms: ['Castle'] }],
  ['When', 'The Neolithic', { period: 'Neolithic' }],
];

/** With more providers than this, each country starts folded. */
const MOST_SHOWN_OPEN = 8;

export function Greeting(): VNode {
  return (
    <div class="greeting">
      <h1>Search Britain’s historic places</h1>
      <p>Monuments, buildings, wrecks and finds from many catalogues, in one list and on one map.</p>
    </div>
  );
}

export function Examples(): VNode {
  return (
    <section class="examples">
      <h2 class="label">Try a search</h2>
      <ul>
        {EXAMPLES.map(([kind, label, criteria]) => (
          <li key={kind}>
            <Link to={{ criteria }}>
              <small>{kind}</small> {label}
              <Icon name="on" />
            </Link>
          </li>
        ))}
      </ul>
    </section>
  );
}

export function Providers({ catalogue }: { catalogue: Load<Catalogue> }): VNode {
  if (!catalogue.data) return catalogue.error ? <Problem {...catalogue} /> : <Placeholder />;
  const { providers } = catalogue.data;
  return (
    <>
      <section class="providers">
        <h2 class="label">Searching {counted(providers.length, 'provider')}</h2>
        {byCountry(providers, (provider) => provider).map(({ country, members }) =>
          country === undefined ? (
            <Descriptions key="" providers={members} />
          ) : (
            <details key={country} class="fold" open={providers.length <= MOST_SHOWN_OPEN}>
              <summary>
                {country} <span class="quiet">{counted(members.length, 'provider')}</span>
              </summary>
              <Descriptions providers={members} />
            </details>
          ),
        )}
      </section>
      <Rights providers={providers} />
    </>
  );
}

function Descriptions({ providers }: { providers: readonly Provider[] }): VNode {
  return (
    <ul>
      {providers.map(({ id, title, description, colour, url }) => (
        <li key={id}>
          <h3>
            <Swatch colour={colour} />
            {title}
          </h3>
          <p>
            {description} <OutLink url={url}>Website</OutLink>
          </p>
        </li>
      ))}
    </ul>
  );
}
