import { isDeepStrictEqual } from 'node:util';
import { encloses, unionOf, type Box } from '../../core/geo/box.ts';
import { NEAR_BRITAIN } from '../../core/geo/location.ts';
import { extentIn } from '../../core/geo/shape.ts';
import { ASPECTS, hasAspect, type Aspect } from '../../core/query/aspects.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { envelopeOf, type YearSpan } from '../../core/time/years.ts';
import type { Coverage } from '../../providers/provider.ts';

/** In metres, and in degrees. */
const COARSE = { BRITISH_GRID: 10_000, WGS84: 0.25 };

/** What a table covers and carries, gathered as its records go by. A gateway skips searches outside it. */
export class Holdings {
  #lacking: readonly Aspect[] = ASPECTS;
  /** Undefined once a record has a position and no county, as it may then be in any. */
  #counties: Set<string> | undefined = new Set();
  #years: YearSpan | undefined;
  readonly #bounds: Partial<Record<keyof typeof COARSE, Box>> = {};

  add(record: HeritageRecord): void {
    if (this.#lacking.some((aspect) => hasAspect(record, aspect))) {
      this.#lacking = this.#lacking.filter((aspect) => !hasAspect(record, aspect));
    }
    if (hasAspect(record, 'location') && !hasAspect(record, 'county')) this.#counties = undefined;
    for (const { kind, name } of record.places) if (kind === 'COUNTY') this.#counties?.add(name);
    if (record.spans.length > 0)
      this.#years = envelopeOf(this.#years ? [this.#years, ...record.spans] : record.spans);
    for (const crs of ['BRITISH_GRID', 'WGS84'] as const) {
      const [box, known = box] = [extentIn(record, crs), this.#bounds[crs]];
      if (!box || !known || (known !== box && encloses(known, box))) continue;
      this.#bounds[crs] = unionOf([known, box], crs);
    }
  }

  get carries(): Aspect[] {
    return ASPECTS.filter((aspect) => !this.#lacking.includes(aspect));
  }

  get coverage(): Coverage {
    const { WGS84: degrees } = this.#bounds;
    const crs = degrees && encloses(NEAR_BRITAIN, degrees) ? 'BRITISH_GRID' : 'WGS84';
    return {
      counties: this.#counties?.size ? [...this.#counties].sort() : undefined,
      bounds: this.#bounds[crs],
      years: this.#years,
    };
  }
}

/** Coverage is public, and must take in what is not. So it is vague about whatever only registered users see. */
export function discreetCoverage(all: Coverage, shown: Coverage): Coverage {
  const bounds = all.bounds && unionOf([all.bounds, shown.bounds ?? all.bounds], all.bounds.crs);
  return {
    counties: isDeepStrictEqual(all.counties, shown.counties) ? all.counties : undefined,
    bounds: bounds && roundedOut(bounds),
    years: isDeepStrictEqual(all.years, shown.years) ? all.years : undefined,
  };
}

function roundedOut({ minX, minY, maxX, maxY, crs }: Box): Box {
  const step = crs === 'WGS84' ? COARSE.WGS84 : COARSE.BRITISH_GRID;
  const down = (value: number): number => Math.floor(value / step) * step;
  const up = (value: number): number => Math.ceil(value / step) * step;
  return { minX: down(minX), minY: down(minY), maxX: up(maxX), maxY: up(maxY), crs };
}
