import { isDeepStrictEqual } from 'node:util';
import { encloses, padded, unionOf, type Box } from '../../core/geo/box.ts';
import { NEAR_BRITAIN } from '../../core/geo/location.ts';
import { extentIn } from '../../core/geo/shape.ts';
import { ASPECTS, hasAspect, type Aspect } from '../../core/query/aspects.ts';
import type { HeritageRecord } from '../../core/record.ts';
import { envelopeOf, type YearSpan } from '../../core/time/years.ts';
import type { Coverage } from '../../providers/provider.ts';
import type { DatasetFacts } from '../dataset.ts';

/** In metres, and in degrees. */
const COARSE = { BRITISH_GRID: 10_000, WGS84: 0.25 };

const METRES_PER_DEGREE_OF_LATITUDE = 111_000;

/** The facts of a dataset that come from its records. */
export type Held = Pick<
  DatasetFacts,
  'coverage' | 'carries' | 'restricted' | 'precision' | 'registeredPrecision'
>;

/** What a table covers and carries, gathered as its records go by. A gateway skips searches outside it. */
export class Holdings {
  #lacking: readonly Aspect[] = ASPECTS;
  /** Undefined once a record has a position and no county, as it may then be in any. */
  #counties: Set<string> | undefined = new Set();
  #years: YearSpan | undefined;
  #precision = 0;
  readonly #bounds: Partial<Record<keyof typeof COARSE, Box>> = {};

  add(record: HeritageRecord): void {
    if (this.#lacking.some((aspect) => hasAspect(record, aspect))) {
      this.#lacking = this.#lacking.filter((aspect) => !hasAspect(record, aspect));
    }
    if (hasAspect(record, 'location') && !hasAspect(record, 'county')) this.#counties = undefined;
    for (const { kind, name } of record.places) if (kind === 'COUNTY') this.#counties?.add(name);
    if (record.spans.length > 0)
      this.#years = envelopeOf(this.#years ? [this.#years, ...record.spans] : record.spans);
    this.#precision = Math.max(this.#precision, record.location?.precision ?? 0);
    for (const crs of ['BRITISH_GRID', 'WGS84'] as const) {
      const [box, known = box] = [reachOf(record, crs), this.#bounds[crs]];
      if (!box || !known || (known !== box && encloses(known, box))) continue;
      this.#bounds[crs] = unionOf([known, box], crs);
    }
  }

  get carries(): Aspect[] {
    return ASPECTS.filter((aspect) => !this.#lacking.includes(aspect));
  }

  get precision(): number | undefined {
    return this.#precision || undefined;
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

/** @param shown what anyone may see, where that is less than `all`. */
export function summarise(all: Holdings, shown: Holdings = all): Held {
  return {
    coverage: shown === all ? all.coverage : discreetCoverage(all.coverage, shown.coverage),
    carries: [...new Set([...all.carries, ...shown.carries])],
    restricted: all.carries.filter((aspect) => !shown.carries.includes(aspect)),
    precision: shown.precision,
    registeredPrecision: all.precision,
  };
}

/** Where a site may be. A position that stands for a square takes in all of it, so no search there is skipped. */
function reachOf(record: HeritageRecord, crs: keyof typeof COARSE): Box | undefined {
  const box = extentIn(record, crs);
  const { precision = 0, latitude = 0 } = record.location ?? {};
  if (!box || record.bounds || precision <= 1) return box;
  if (crs === 'BRITISH_GRID') return padded(box, precision / 2);
  const metresPerDegree = METRES_PER_DEGREE_OF_LATITUDE * Math.cos((latitude * Math.PI) / 180);
  return padded(box, precision / 2 / metresPerDegree);
}

/** Coverage is public, and must take in what is not. So it is vague about whatever only registered users see. */
function discreetCoverage(all: Coverage, shown: Coverage): Coverage {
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
