import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Terms } from '../api/generated.ts';
import { request } from '../api/request.ts';
import { Chips } from '../parts/chips.tsx';
import { Icon } from '../parts/icon.tsx';
import { GRADES, THESAURI } from '../wording.ts';
import { toggled, type Draft } from './draft.ts';
import { Part, SelectField } from './fields.tsx';
import { TermTree } from './term-tree.tsx';
import { TypeAhead, type Suggestion } from './type-ahead.tsx';

export function WhatFields({ draft: { criteria, change } }: { draft: Draft }): VNode {
  const { terms = [], typedTerm = '', grade = '' } = criteria;
  const [browsing, setBrowsing] = useState(false);
  const toggle = (term: string): void => change({ terms: toggled(terms, term) });

  const suggest = async (startsWith: string, signal: AbortSignal): Promise<Suggestion[]> =>
    (await request(Terms, { startsWith }, signal)).terms.map(({ label, thesaurus, broader: [above] }) => ({
      label,
      hint: above?.label ?? THESAURI[thesaurus],
      choose: () => change({ terms: [...new Set([...terms, label])], typedTerm: '' }),
    }));

  return (
    <Part name="What">
      <div class="field-row">
        <TypeAhead
          label="Type of site or object"
          placeholder="Such as barrow"
          text={typedTerm}
          onText={(text) => change({ typedTerm: text })}
          suggest={suggest}
        />
        <SelectField
          label="Grade"
          value={grade}
          options={[['', 'Any'], ...Object.entries(GRADES)]}
          onChange={(chosen) => change({ grade: chosen })}
        />
      </div>
      <Chips label="Types chosen" chips={terms.map((label) => ({ label, remove: () => toggle(label) }))} />
      <button
        type="button"
        class="text-button"
        aria-expanded={browsing}
        onClick={() => setBrowsing(!browsing)}
      >
        Browse the thesaurus
        <Icon name="down" />
      </button>
      {browsing && (
        <div class="term-tree">
          <TermTree chosen={terms} toggle={toggle} />
        </div>
      )}
    </Part>
  );
}
