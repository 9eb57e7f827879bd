import type { VNode } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { searchKey, type Criteria } from '../address/criteria.ts';
import { searchVariables } from '../address/search-variables.ts';
import type { Catalogue } from '../api/generated.ts';
import { asError } from '../api/request.ts';
import { Icon } from '../parts/icon.tsx';
import { finished, type Draft } from './draft.ts';
import { Part, TextField } from './fields.tsx';
import { ProviderFields } from './provider-fields.tsx';
import { WhatFields } from './what-fields.tsx';
import { WhenFields } from './when-fields.tsx';
import { WhereFields } from './where-fields.tsx';

const MATCHES = [
  ['', 'All words'],
  ['any', 'Any word'],
  ['exact', 'Exact phrase'],
] as const;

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
  const [refused, setRefused] = useState<{ criteria: Criteria; message: string }>();
  const box = useRef<HTMLInputElement>(null);
  const chosenMatch = criteria.match?.toLowerCase().replace(/^all$/, '') ?? '';

  const submit = (event: Event): void => {
    event.preventDefault();
    const asked = finished(criteria);
    // A reference number needs its provider named, even where there is only one.
    const only = asked.ref && providers.length === 1 && { providers: providers.map(({ id }) => id) };
    const message = faultIn({ ...asked, ...only });
    if (message) {
      setRefused({ criteria, message });
      if (!advanced) box.current?.focus();
      return;
    }
    setAdvanced(false);
    draft.setTool(undefined);
    onSearch({ ...asked, ...only });
  };

  const refusal = refused?.criteria === criteria && (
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
        <button
          type="button"
          class="text-button"
          aria-expanded={advanced}
          onClick={() => setAdvanced(!advanced)}
        >
          Advanced search
          <Icon name="down" />
        </button>
      </div>
      {!advanced && refusal}
      {advanced && (
        <div class="advanced">
          <WhereFields draft={draft} />
          <WhatFields draft={draft} />
          <WhenFields draft={draft} periods={periods} />
          <Part name="Who">
            <TextField draft={draft} name="who" label="Person or organisation" placeholder="Such as Brunel" />
          </Part>
          <ProviderFields draft={draft} providers={providers} />
          <div class="advanced-actions">
            {refusal}
            <button type="button" class="text-button" onClick={onClear}>
              Clear the form
            </button>
            <button class="button button-primary">Show results</button>
          </div>
        </div>
      )}
    </form>
  );
}

function faultIn(criteria: Criteria): string | undefined {
  if (searchKey(criteria) === '')
    return 'Type something to search for, or fill in any part of the advanced search.';
  try {
    searchVariables(criteria);
    return undefined;
  } catch (error) {
    return asError(error).message;
  }
}
