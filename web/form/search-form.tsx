import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { searchKey, type Criteria } from '../address/criteria.ts';
import { searchVariables } from '../address/search-variables.ts';
import type { Catalogue } from '../api/generated.ts';
import { asError } from '../api/request.ts';
import { Icon } from '../parts/icon.tsx';
import { findSite, isKeptInTab } from '../site/kept-sites.ts';
import { finished, type Draft } from './draft.ts';
import { Part, TextField } from './fields.tsx';
import { ProviderFields } from './provider-fields.tsx';
import { SiteFields } from './site-fields.tsx';
import { useSiteFile } from './use-site-file.ts';
import { WhatFields } from './what-fields.tsx';
import { WhenFields } from './when-fields.tsx';
import { WhereFields } from './where-fields.tsx';

const MATCHES = [
  ['', 'All words'],
  ['any', 'Any word'],
  ['exact', 'Exact phrase'],
] as const;

const UNFINISHED = 'The site is still being drawn. Finish or cancel it on the map.';

interface SearchFormProps {
  readonly draft: Draft;
  readonly catalogue: Catalogue | undefined;
  readonly onClear: () => void;
  readonly onSearch: (criteria: Criteria) => void;
}

export function SearchForm({ draft, catalogue, onClear, onSearch }: SearchFormProps): VNode {
  const { criteria, change } = draft;
  const { providers = [], periods = [] } = catalogue ?? {};
  const [advanced, setAdvanced] = useState(false);
  const [studying, setStudying] = useState(false);
  const isOpen = advanced || studying;
  const siteFile = useSiteFile(draft, () => setStudying(true));
  const [refused, setRefused] = useState<{ criteria: Criteria; tool: Draft['tool']; message: string }>();
  const box = useRef<HTMLInputElement>(null);
  const chosenMatch = criteria.match?.toLowerCase().replace(/^all$/, '') ?? '';

  const submit = (event: Event): void => {
    event.preventDefault();
    const asked = finished(criteria);
    // A reference number needs its provider named, even where there is only one.
    const only = asked.ref && providers.length === 1 && { providers: providers.map(({ id }) => id) };
    const message =
      draft.tool === 'polygon' || draft.tool === 'line'
        ? UNFINISHED
        : faultIn({ ...asked, ...only }, studying);
    if (message) {
      setRefused({ criteria, tool: draft.tool, message });
      if (!isOpen) box.current?.focus();
      return;
    }
    setAdvanced(false);
    setStudying(false);
    draft.setTool(undefined);
    onSearch({ ...asked, ...only });
  };

  const refusal = refused?.criteria === criteria && refused.tool === draft.tool && (
    <p class="notice notice-failure" role="alert">
      {refused.message}
    </p>
  );

  return (
    <form class="search-form" role="search" onSubmit={submit}>
      <div class="search-box">
        <Icon name="search" />
        <input
          ref={box}
          type="search"
          name="text"
          aria-label="Words to search for"
          placeholder="Site, place or type"
          value={criteria.text ?? ''}
          onInput={({ currentTarget }) => change({ text: currentTarget.value })}
        />
        <button class="button button-primary">Search</button>
      </div>
      <div class="search-options">
        <div class="choices" role="radiogroup" aria-label="Words to match">
          {MATCHES.map(([match, label]) => (
            <label key={match} class="choice">
              <input
                type="radio"
                name="match"
                checked={match === chosenMatch}
                onChange={() => change({ match })}
              />
              {label}
            </label>
          ))}
        </div>
        <div class="search-openers">
          <Opener label="Study area" isOpen={studying} onChange={setStudying} />
          <Opener label="Advanced search" isOpen={advanced} onChange={setAdvanced} />
        </div>
      </div>
      {!isOpen && refusal}
      {isOpen && (
        <div class="advanced">
          {studying && <SiteFields draft={draft} file={siteFile} />}
          {advanced && (
            <>
              <WhereFields draft={draft} />
              <WhatFields draft={draft} />
              <WhenFields draft={draft} periods={periods} />
              <Part name="Who">
                <TextField
                  draft={draft}
                  name="who"
                  label="Person or organisation"
                  placeholder="Such as Brunel"
                />
              </Part>
              <ProviderFields draft={draft} providers={providers} />
            </>
          )}
          <div class="advanced-actions">
            {refusal}
            <button type="button" class="text-button" onClick={onClear}>
              Clear the form
            </button>
            <button class="button button-primary">Show results</button>
          </div>
        </div>
      )}
      <div role="status">
        {criteria.area && isKeptInTab(criteria.area) && findSite(criteria.area) && (
          <p class="notice">
            <span>
              <b>A link will not carry this site.</b> It is too detailed, so to share the search, send its
              file too.
            </span>
          </p>
        )}
      </div>
      {siteFile.isDragging && <p class="drop-cover">Drop the file to use it as the site</p>}
    </form>
  );
}

interface OpenerProps {
  readonly label: string;
  readonly isOpen: boolean;
  readonly onChange: (isOpen: boolean) => void;
}

/** Shows or hides a part of the form. */
function Opener({ label, isOpen, onChange }: OpenerProps): VNode {
  return (
    <button type="button" class="text-button" aria-expanded={isOpen} onClick={() => onChange(!isOpen)}>
      {label}
      <Icon name="down" />
    </button>
  );
}

function faultIn(criteria: Criteria, studying: boolean): string | undefined {
  if (searchKey(criteria) === '' && studying) return 'Draw the site on the map, or choose its file.';
  if (searchKey(criteria) === '')
    return 'Type something to search for, or fill in any part of the advanced search.';
  try {
    searchVariables(criteria);
    return undefined;
  } catch (error) {
    return asError(error).message;
  }
}
