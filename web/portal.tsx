import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { searchKey, writeCriteria, type Criteria } from './address/criteria.ts';
import { describeCriteria } from './address/describe-criteria.ts';
import { navigate, useAddress } from './address/use-address.ts';
import { Catalogue, type Entry, type Row } from './api/generated.ts';
import { ENDPOINT, request } from './api/request.ts';
import { useLoad } from './api/use-load.ts';
import { useSearch } from './address/use-search.ts';
import type { Draft, Tool, Typed } from './form/draft.ts';
import { SearchForm } from './form/search-form.tsx';
import { MapPanel } from './map/map-panel.tsx';
import { Pointing } from './parts/pointing.ts';
import { Icon } from './parts/icon.tsx';
import { Link } from './parts/link.tsx';
import { RecordPage } from './record/record-page.tsx';
import { Results } from './results/results.tsx';
import { settings } from './settings.ts';
import { Examples, Greeting, Providers } from './welcome.tsx';
import { titleOf } from './wording.ts';

/** The whole page. All that it shows follows from the address. */
export function Portal(): VNode {
  const address = useAddress();
  const { criteria, record } = address;
  const catalogue = useLoad(null, (signal) => request(Catalogue, {}, signal));
  const state = useSearch(criteria);
  // A search that gets through shows that the gateway is back.
  useEffect(() => {
    if (state.search && catalogue.error) catalogue.retry();
  }, [state.search?.live]);
  const { draft, reset } = useDraft(criteria);
  const [entry, setEntry] = useState<Entry>();
  const [pointed, setPointed] = useState<Row>();
  useEffect(() => setPointed(undefined), [address]);
  const key = searchKey(criteria);
  const level = record ? 'record' : key ? 'results' : 'welcome';

  useEffect(() => {
    const subject = entry ? [titleOf(entry)] : describeCriteria(criteria).map(({ label }) => label);
    document.title = [subject.join(', '), settings.title].filter(Boolean).join(' – ');
  }, [entry, criteria]);

  // What had the focus may have gone, and a screen reader should start again at what has come.
  const content = useRef<HTMLDivElement>(null);
  const place = JSON.stringify([key, address.provider, address.merged, address.page, record]);
  const lastPlace = useRef(place);
  useEffect(() => {
    if (place !== lastPlace.current && level !== 'welcome') content.current?.focus({ preventScroll: true });
    lastPlace.current = place;
  }, [place]);

  const onSearch = (asked: Criteria): void => {
    if (searchKey(asked) === key) state.retry();
    // Only the merged list can be put in order of distance from a site.
    navigate({ criteria: asked, merged: Boolean(asked.area) || address.merged });
  };

  return (
    <>
      <header class="masthead">
        <a class="skip-link" href="#results">
          Skip the form and the map
        </a>
        <Link class="brand" to={{ criteria: {} }}>
          <Icon name="gate" />
          {settings.title}
        </Link>
        <a href={ENDPOINT}>API explorer</a>
      </header>
      <main class={`page page-${level}`}>
        <div class="asking">
          {level === 'welcome' && <Greeting />}
          <SearchForm draft={draft} catalogue={catalogue.data} onClear={reset} onSearch={onSearch} />
          {level === 'welcome' && <Examples />}
        </div>
        <MapPanel address={address} search={state.search} draft={draft} entry={entry} pointed={pointed} />
        <div id="results" class="content" tabIndex={-1} ref={content}>
          {level === 'welcome' && <Providers catalogue={catalogue} />}
          {/* Kept under a record, so that Back finds the list as it was left. */}
          <div hidden={level !== 'results'}>
            <Pointing.Provider value={setPointed}>
              {key && <Results key={key} address={address} state={state} />}
            </Pointing.Provider>
          </div>
          {record && (
            <RecordPage
              key={`${record.provider}:${record.uid}`}
              address={address}
              record={record}
              state={state}
              onEntry={setEntry}
            />
          )}
        </div>
      </main>
    </>
  );
}

/** The form starts again from each search that the address takes. */
function useDraft(searched: Criteria): { draft: Draft; reset: () => void } {
  const [criteria, setCriteria] = useState<Typed>(searched);
  const [tool, setTool] = useState<Tool>();
  useLayoutEffect(() => setCriteria(searched), [writeCriteria(searched).toString()]);
  const change = (changes: Typed): void => setCriteria((earlier) => ({ ...earlier, ...changes }));
  return { draft: { criteria, change, tool, setTool }, reset: () => setCriteria({}) };
}
