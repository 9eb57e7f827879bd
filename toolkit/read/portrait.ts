// Gathers what lets a publisher see at a glance whether a table was read rightly: a few of its records, where they
// lie and what years they span.
import { isNearBritain } from '../../core/geo/location.ts';
import { hasAspect, type Aspect } from '../../core/query/aspects.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { envelopeOf, type YearSpan } from '../../core/time/years.ts';
import { nearestCounty } from './county-centres.ts';
import { StrayTally, type Strays } from './strays.ts';

export type Example = Pick<
  HeritageRecord,
  'uid' | 'title' | 'summary' | 'types' | 'periods' | 'spans' | 'places' | 'location'
> & { readonly hasOutline: boolean };

/** The main things that users search by. */
const CRITERIA = ['title', 'types', 'years', 'places', 'location'] as const satisfies Aspect[];
export type MainCriterion = (typeof CRITERIA)[number];

export interface Portrait {
  /** The first, one from further down and the last, as anyone sees them. */
  readonly examples: readonly Example[];
  /** How many records lie nearest to each county, most first. It goes by their positions, not by what they say. */
  readonly counties: readonly (readonly [name: string, records: number])[];
  readonly lands: Readonly<Record<'Britain' | 'Ireland' | 'sea' | 'abroad', number>>;
  readonly strays?: Strays;
  readonly years?: YearSpan;
  /** How many records a search by each can find. */
  readonly searchable: Readonly<Record<MainCriterion, number>>;
}

const LONGEST_SUMMARY = 200;

export class PortraitTally {
  readonly #counties = new Map<string, number>();
  readonly #lands = { Britain: 0, Ireland: 0, sea: 0, abroad: 0 };
  readonly #strays = new StrayTally();
  readonly #searchable = { title: 0, types: 0, years: 0, places: 0, location: 0 };
  /** The 1st, 2nd, 4th, 8th record and so on, as the length of the table is not known until its end. */
  readonly #milestones: HeritageRecord[] = [];
  #last: HeritageRecord | undefined;
  #shown = 0;
  #years: YearSpan | undefined;

  /** @param forAnyone absent for a record that only registered users see, which is never an example. */
  add(record: HeritageRecord, forAnyone: HeritageRecord | undefined): void {
    for (const criterion of CRITERIA) if (hasAspect(record, criterion)) this.#searchable[criterion]++;
    if (record.spans.length > 0)
      this.#years = envelopeOf(this.#years ? [this.#years, ...record.spans] : record.spans);
    if (record.location) this.#place([record.location.longitude, record.location.latitude], forAnyone?.uid);
    if (!forAnyone) return;
    this.#shown++;
    if (this.#shown === 2 ** this.#milestones.length) this.#milestones.push(forAnyone);
    this.#last = forAnyone;
  }

  get portrait(): Portrait {
    const middle = this.#milestones.findLast((record) => record !== this.#last);
    const chosen = new Set([this.#milestones[0], middle, this.#last]);
    return {
      examples: [...chosen].flatMap((record) => (record ? exampleOf(record) : [])),
      counties: [...this.#counties].sort(([, a], [, b]) => b - a),
      lands: this.#lands,
      strays: this.#strays.strays,
      years: this.#years,
      searchable: this.#searchable,
    };
  }

  #place(position: [number, number], uid: string | undefined): void {
    this.#strays.add(position, uid);
    const near = nearestCounty(position);
    this.#lands[near?.island ?? (isNearBritain(position) ? 'sea' : 'abroad')]++;
    if (near) this.#counties.set(near.county, (this.#counties.get(near.county) ?? 0) + 1);
  }
}

function exampleOf({
  uid,
  title,
  summary,
  types,
  periods,
  spans,
  places,
  location,
  geometry,
}: HeritageRecord): Example {
  const hasOutline = geometry !== undefined;
  return {
    uid,
    title,
    summary: summary?.slice(0, LONGEST_SUMMARY),
    types,
    periods,
    spans,
    places,
    location,
    hasOutline,
  };
}
