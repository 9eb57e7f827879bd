import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { filterOf, type Address } from '../address/address.ts';
import { Outputs } from '../api/generated.ts';
import { ownAddress } from '../api/own-address.ts';
import { useLoad } from '../api/use-load.ts';
import type { Search } from '../address/use-search.ts';
import { Icon } from '../parts/icon.tsx';
import { Menu } from '../parts/menu.tsx';
import { Placeholder } from '../parts/placeholder.tsx';
import { Problem } from '../parts/problem.tsx';
import { explorerAddress } from './explorer-address.ts';

interface ExportMenuProps {
  readonly address: Address;
  readonly search: Search;
}

/** Downloads, the WMS address and the query, each of just the records that are being shown. */
export function ExportMenu(props: ExportMenuProps): VNode {
  const label = (
    <>
      <Icon name="download" />
      Export
    </>
  );
  return (
    <Menu label={label} class="export-menu">
      <Ways {...props} />
    </Menu>
  );
}

/** It asks when the menu opens, so that its addresses are never those of a session that has since expired. */
function Ways({ address, search: { live } }: ExportMenuProps): VNode {
  const scope = { filter: filterOf(address), collapse: Boolean(address.merged && address.collapse) };
  const outputs = useLoad(scope, (signal) => live.ask(Outputs, (id) => ({ id, ...scope }), signal));
  if (!outputs.data) return outputs.error ? <Problem {...outputs} /> : <Placeholder rows={3} />;
  const { csv, geoJson, geoPackage, numberedTable, numberedOrder, map, expiresAt } = outputs.data;
  const explorer = explorerAddress(address);
  const numbering = numberedOrder === 'DISTANCE' ? 'nearest first' : 'by title';

  return (
    <>
      <h2 class="label">Download {scope.filter.length > 0 ? 'the records shown' : 'every record'}</h2>
      <ul class="downloads">
        <Download name="CSV" note="for a spreadsheet" href={ownAddress(csv, 'export')} />
        <Download name="GeoJSON" note="for a web map, with outlines" href={ownAddress(geoJson, 'export')} />
        <Download name="GeoPackage" note="for GIS, with outlines" href={ownAddress(geoPackage, 'export')} />
      </ul>
      <h2 class="label">Put it in a report</h2>
      <ul class="downloads">
        <Download name="Numbered table" note={numbering} href={ownAddress(numberedTable, 'export')} />
        <Download
          name="Figure"
          note="a map with the same numbers"
          href={ownAddress(map.figureUrl, 'figure')}
        />
      </ul>
      <h2 class="label">Map it in QGIS</h2>
      <WmsAddress url={map.wmsUrl} expiresAt={expiresAt} />
      <h2 class="label">Build on it</h2>
      {explorer ? (
        <a class="out-link" href={explorer} target="_blank">
          Open this query in the explorer
          <Icon name="out" />
        </a>
      ) : (
        <p class="quiet">This site is too detailed for a link to the explorer.</p>
      )}
    </>
  );
}

function Download({ name, note, href }: { name: string; note: string; href: string }): VNode {
  return (
    <li>
      <a href={href} download>
        <b>{name}</b> <small>{note}</small>
      </a>
    </li>
  );
}

function WmsAddress({ url, expiresAt }: { url: string; expiresAt: string }): VNode {
  const box = useRef<HTMLInputElement>(null);
  const [outcome, setOutcome] = useState('');
  const copy = async (): Promise<void> => {
    box.current?.select();
    try {
      await navigator.clipboard.writeText(url);
      setOutcome('Copied.');
    } catch {
      // There is no clipboard on a page served without TLS.
      setOutcome('Selected: copy it with your keyboard or menu.');
    }
  };
  const until = new Date(expiresAt).toLocaleString('en-GB', {
    weekday: 'long',
    hour: '2-digit',
    minute: '2-digit',
  });
  return (
    <>
      <div class="wms-address">
        <input ref={box} type="text" readOnly aria-label="WMS address" value={url} />
        <button
          type="button"
          class="button"
          aria-label="Copy the WMS address for QGIS"
          onClick={() => void copy()}
        >
          Copy
        </button>
      </div>
      <p class="quiet">
        <b role="status">{outcome}</b> Add it as a WMS connection. It works until {until}.
      </p>
    </>
  );
}
