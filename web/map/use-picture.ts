import { useEffect, useState } from 'preact/hooks';
import { filterOf, type Address } from '../address/address.ts';
import { searchKey } from '../address/criteria.ts';
import { hasRecords } from '../api/answer.ts';
import { MapFigures, type FacetFilter, type Figures, type Provider } from '../api/generated.ts';
import { ownAddress } from '../api/own-address.ts';
import { useLoad, type Load } from '../api/use-load.ts';
import type { Search } from '../address/use-search.ts';
import { toggled } from '../form/draft.ts';

/** What the map has to draw of a search. */
export interface Drawn extends Figures {
  readonly wms: string;
  readonly revision: string;
  /** Differs for another search, list or filter, but not for a layer switched off. */
  readonly scope: string;
}

export interface PictureState {
  /** The providers with records in the list that is being shown. */
  readonly providers: readonly Provider[];
  readonly hidden: readonly string[];
  readonly toggle: (id: string) => void;
  readonly drawn: Drawn | undefined;
  readonly load: Load<unknown>;
  /** Asks afresh, which renews an expired session. */
  readonly ask: (signal?: AbortSignal) => Promise<Drawn | undefined>;
}

/** Follows the list that the address shows, less the layers that the visitor has switched off. */
export function usePicture(address: Address, search: Search | undefined): PictureState {
  const key = searchKey(address.criteria);
  const listed = filterOf(address);
  const scope = JSON.stringify([key, listed]);
  const [hidden, setHidden] = useState<readonly string[]>([]);
  useEffect(() => setHidden([]), [scope]);

  const admitted = listed.find(({ field }) => field === 'PROVIDER')?.values;
  const answers =
    search?.progress.results.filter(({ provider }) => admitted?.includes(provider.id) ?? true) ?? [];
  const providers = answers.filter(hasRecords).map(({ provider }) => provider);
  const shown = answers.map(({ provider }) => provider.id).filter((id) => !hidden.includes(id));
  const filter: readonly FacetFilter[] =
    hidden.length === 0
      ? listed
      : [...listed.filter(({ field }) => field !== 'PROVIDER'), { field: 'PROVIDER', values: shown }];
  const isBlank = providers.every(({ id }) => hidden.includes(id));

  const ask = async (signal?: AbortSignal): Promise<Drawn | undefined> => {
    if (!search || isBlank) return undefined;
    const { map } = await search.live.ask(MapFigures, (id) => ({ id, filter }), signal);
    return { ...map, wms: ownAddress(map.wmsUrl, 'wms'), revision: search.revision, scope };
  };
  const load = useLoad([key, filter, isBlank], ask, search?.revision);
  const toggle = (id: string): void => setHidden(toggled(hidden, id));
  return { providers, hidden, toggle, drawn: isBlank ? undefined : load.data, load, ask };
}
