import type { VNode } from 'preact';
import type { Period } from '../api/generated.ts';
import { monthName } from '../wording.ts';
import type { Draft } from './draft.ts';
import { Part, SelectField } from './fields.tsx';

const MONTHS = Array.from(
  { length: 12 },
  (_, at) => [String(at + 1).padStart(2, '0'), monthName(at + 1)] as const,
);

export function WhenFields({ draft, periods }: { draft: Draft; periods: readonly Period[] }): VNode {
  const { criteria, change } = draft;
  const { period = '', listed = '' } = criteria;
  const implied = yearsOf(period, periods);
  const shown = { from: criteria.from ?? implied.from, to: criteria.to ?? implied.to };
  const [listedYear = '', listedMonth = ''] = listed.split('-');
  const setListed = (year: string, month: string): void =>
    change({ listed: year && month ? `${year}-${month}` : year });
  const dated = periods.filter(({ years }) => years).map(({ name }) => [name, name] as const);

  return (
    <Part name="When">
      <SelectField
        label="Period"
        value={period}
        options={[['', 'Any period'], ...dated]}
        onChange={(name) => change({ period: name, from: undefined, to: undefined })}
      />
      {/* Once either year is changed, the years are no longer the period's. */}
      <div class="field-row field-row-even">
        <YearField
          label="From"
          year={shown.from}
          onChange={(from) => change({ ...shown, from, period: '' })}
        />
        <YearField label="To" year={shown.to} onChange={(to) => change({ ...shown, to, period: '' })} />
      </div>
      <div class="field-row field-row-even">
        <label class="field">
          <span>Year listed</span>
          <input
            type="text"
            inputMode="numeric"
            pattern="\d{4}"
            title="A year of four figures"
            value={listedYear}
            onInput={({ currentTarget }) => setListed(currentTarget.value.replace(/\D/g, ''), listedMonth)}
          />
        </label>
        <SelectField
          label="Month listed"
          value={listedMonth}
          options={[['', 'Any month'], ...MONTHS]}
          disabled={listedYear === ''}
          onChange={(month) => setListed(listedYear, month)}
        />
      </div>
    </Part>
  );
}

interface YearFieldProps {
  readonly label: string;
  /** Negative for BC. A minus sign alone is BC with no year yet. */
  readonly year: string;
  readonly onChange: (year: string) => void;
}

function YearField({ label, year, onChange }: YearFieldProps): VNode {
  const sign = year.startsWith('-') ? '-' : '';
  const figures = year.slice(sign.length);
  return (
    <div class="year-field">
      <label class="field">
        <span>{label} year</span>
        <input
          type="text"
          inputMode="numeric"
          value={figures}
          onInput={({ currentTarget: { value } }) => onChange(value.startsWith('-') ? value : sign + value)}
        />
      </label>
      <select
        aria-label={`${label}: BC or AD`}
        value={sign}
        onChange={({ currentTarget }) => onChange(currentTarget.value + figures)}
      >
        <option value="">AD</option>
        <option value="-">BC</option>
      </select>
    </div>
  );
}

function yearsOf(name: string, periods: readonly Period[]): { from: string; to: string } {
  const years = periods.find((period) => period.name.toLowerCase() === name.toLowerCase())?.years;
  return { from: String(years?.from ?? ''), to: String(years?.to ?? '') };
}
