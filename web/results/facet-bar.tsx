import type { VNode } from 'preact';
import { Facets, type Facet, type FacetField, type FacetFilter } from '../api/generated.ts';
import { useLoad } from '../api/use-load.ts';
import type { Search } from '../address/use-search.ts';
import { toggled } from '../form/draft.ts';
import { Chips } from '../parts/chips.tsx';
import { Menu } from '../parts/menu.tsx';
import { Problem } from '../parts/problem.tsx';
import { settings } from '../settings.ts';
import { figure } from '../wording.ts';

const NAMES: Readonly<Record<FacetField, string>> = {
  PROVIDER: 'Provider',
  TYPE: 'Type',
  PERIOD: 'Period',
  COUNTY: 'County',
  DISTRICT: 'District',
  PARISH: 'Parish',
  GRADE: 'Grade',
};

interface FacetBarProps {
  readonly filter: readonly FacetFilter[];
  readonly search: Search;
  readonly onChange: (filter: FacetFilter[]) => void;
}

export function FacetBar({ filter, search: { live, revision }, onChange }: FacetBarProps): VNode {
  const first = Math.min(50, settings.longestPage);
  const load = useLoad(
    filter,
    (signal) => live.ask(Facets, (id) => ({ id, filter, first }), signal),
    revision,
  );
  const facets = load.data?.facets ?? [];

  const chosenIn = (field: FacetField): readonly string[] =>
    filter.find((each) => each.field === field)?.values ?? [];
  const toggle = (field: FacetField, value: string): void =>
    onChange([
      ...filter.filter((each) => each.field !== field),
      { field, values: toggled(chosenIn(field), value) },
    ]);
  const labelOf = (field: FacetField, value: string): string =>
    facets.find((facet) => facet.field === field)?.values.find((each) => each.value === value)?.label ??
    value;

  const menu = ({ field, values, totalCount }: Facet): VNode => (
    <Menu key={field} label={NAMES[field]} class={chosenIn(field).length > 0 ? 'facet chosen' : 'facet'}>
      {values.some(({ byPosition }) => byPosition > 0) && (
        <p class="quiet">Records that name no {NAMES[field].toLowerCase()} are counted by where they lie.</p>
      )}
      <div role="group" aria-label={NAMES[field]}>
        {values.map(({ value, label, count }) => (
          <label key={value} class="choice">
            <input
              type="checkbox"
              checked={chosenIn(field).includes(value)}
              onChange={() => toggle(field, value)}
            />
            <span>{label}</span> <small>{figure(count)}</small>
          </label>
        ))}
      </div>
      {totalCount > values.length && (
        <p class="quiet">
          The commonest {values.length} of {figure(totalCount)}
        </p>
      )}
    </Menu>
  );

  const chips = filter.flatMap(({ field, values }) =>
    values.map((value) => ({
      label: `${NAMES[field]}: ${labelOf(field, value)}`,
      remove: () => toggle(field, value),
    })),
  );
  return (
    <div class="facet-bar">
      <div class="facets" role="group" aria-label="Filters">
        {facets.filter(({ values }) => values.length > 0).map(menu)}
      </div>
      <Chips label="Filters chosen" chips={chips} />
      <Problem {...load} />
    </div>
  );
}
