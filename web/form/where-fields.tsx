import type { VNode } from 'preact';
import { DEFAULT_RANGE, type Criteria } from '../address/criteria.ts';
import { describeCriteria } from '../address/describe-criteria.ts';
import { Places, type PlaceKind } from '../api/generated.ts';
import { request } from '../api/request.ts';
import { Chips } from '../parts/chips.tsx';
import { distance, PLACE_KINDS } from '../wording.ts';
import type { Draft } from './draft.ts';
import { Part, SelectField, TextField, ToolButton } from './fields.tsx';
import { TypeAhead, type Suggestion } from './type-ahead.tsx';

const RANGES = [100, 250, 500, 1000, 2000, 5000, 10_000, 25_000, 50_000];

const KEYS = { COUNTY: 'county', DISTRICT: 'district', PARISH: 'parish', LOCALITY: 'place' } as const;

export function WhereFields({ draft }: { draft: Draft }): VNode {
  const { criteria, change } = draft;
  const { place = '', county, district, parish, box, range = DEFAULT_RANGE } = criteria;

  const suggest = async (startsWith: string, signal: AbortSignal): Promise<Suggestion[]> => {
    const { places } = await request(Places, { startsWith }, signal);
    return places.map(({ name, kind, within }) => {
      // The API takes a name, so one of several Newtons needs what it lies in as well.
      const isShared = places.filter((other) => other.name === name && other.kind === kind).length > 1;
      const cleared = { place: '', county: '', district: '', parish: '' };
      return {
        label: name,
        hint: PLACE_KINDS[kind] + (within ? ` in ${within.name}` : ''),
        choose: () =>
          change({ ...cleared, ...(isShared && within && named(within)), ...named({ name, kind }) }),
      };
    });
  };

  const chosen = describeCriteria({ county, district, parish, box });
  return (
    <Part name="Where">
      <TypeAhead
        label="Place"
        placeholder="A county, district or parish"
        text={place}
        onText={(text) => change({ place: text })}
        suggest={suggest}
      />
      <div class="field-row">
        <TextField draft={draft} name="near" label="Near a grid reference" placeholder="SU 122 422" />
        <SelectField
          label="Within"
          value={range}
          options={RANGES.map((metres) => [String(metres), distance(metres)])}
          otherLabel={`${range} m`}
          onChange={(metres) => change({ range: metres })}
        />
      </div>
      <div class="buttons">
        <ToolButton draft={draft} tool="point" label="Pick on the map" />
        <ToolButton draft={draft} tool="box" label="Draw a box" />
      </div>
      <Chips
        label="Areas chosen"
        chips={chosen.map(({ label, undo }) => ({ label, remove: () => change(undo) }))}
      />
    </Part>
  );
}

function named({ name, kind }: { name: string; kind: PlaceKind }): Criteria {
  return { [KEYS[kind]]: name };
}
