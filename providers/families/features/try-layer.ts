// Finds out which queries a server answers correctly. A server may refuse a standard query, find nothing for
// it, or ignore it, so each kind is tried on features that the layer is known to hold. feature-table.ts calls
// an offer exact only if its trial passed.
import { encloses, overlaps, padded, type Box } from '../../../core/geo/box.ts';
import { extentIn } from '../../../core/geo/shape.ts';
import { BRITISH_GRADES } from '../../../core/record.ts';
import { ProviderError } from '../../provider-error.ts';
import type { Abilities, Feature, Selection } from './feature-service.ts';
import type { FeatureTable } from './feature-table.ts';

const TRIAL_SIZE = 20;
/** Two positions this close count as the same place. */
const TOLERANCE_METRES = 1;
/** Each round finds at least one more way in which the layer writes a grade. */
const MAX_GRADE_ROUNDS = 5;

type Ask = (selection: Selection) => Promise<readonly Feature[]>;
type Trial<T> = (table: FeatureTable, ask: Ask) => Promise<T>;

/**
 * Runs the trials. One that fails or outlasts `patienceMs` proves nothing, so its `earlier` result is kept.
 * That way a passing fault cannot change the meaning of a search while it is being paged.
 */
export async function tryLayer(
  table: FeatureTable,
  earlier: Abilities | undefined,
  patienceMs: number,
  signal: AbortSignal,
): Promise<Abilities> {
  const run = async <T>(trial: Trial<T>, otherwise: T, patience?: AbortSignal): Promise<T> => {
    const until = patience ? AbortSignal.any([signal, patience]) : signal;
    const ask: Ask = (selection) => table.layer.first(selection, TRIAL_SIZE, until);
    try {
      return await trial(table, ask);
    } catch (error) {
      signal.throwIfAborted();
      if (error instanceof ProviderError || patience?.aborted) return otherwise;
      throw error;
    }
  };
  const patience = AbortSignal.timeout(patienceMs);
  const [days, grades, boxes] = await Promise.all([
    run(findsOneDay, earlier?.dates === 'exact', patience),
    run(gradeSpellings, earlier?.grades, patience),
    run(findsOneBox, earlier?.boxes, patience),
  ]);
  if (days) return { dates: 'exact', grades, boxes };
  const years = await run(findsOneYear, earlier?.dates !== undefined);
  return { dates: years ? 'wider' : undefined, grades, boxes };
}

/**
 * Whether the server finds exactly one day's listings. The day chosen differs from the first feature's,
 * because a server that ignored the condition would send that feature.
 */
async function findsOneDay(table: FeatureTable, ask: Ask): Promise<boolean> {
  const days = table.layer.sample.map((feature) => table.record(feature).listed);
  const day = days.find((each) => each !== undefined && each !== days[0]);
  const where = day && table.conditions.listedOn(day);
  const found = where ? await ask({ where }) : [];
  return found.length > 0 && found.every((feature) => table.record(feature).listed === day);
}

async function findsOneYear(table: FeatureTable, ask: Ask): Promise<boolean> {
  const listed = table.layer.sample.map((feature) => table.record(feature).listed).find(Boolean);
  const selection = listed && table.selection({ kind: 'listed', year: Number(listed.slice(0, 4)) });
  return !selection || selection.where === undefined || (await ask(selection)).length > 0;
}

/**
 * Finds every value in the grade column, by asking for features with any other value until none is left. One
 * value that the layer is known to hold is left out of the first round. If that round finds nothing, the
 * server is not answering correctly, and the result is undefined.
 */
async function gradeSpellings({ layer, conditions }: FeatureTable, ask: Ask): Promise<string[] | undefined> {
  const column = conditions.gradeColumn;
  if (!column) return undefined;
  const valuesIn = (features: readonly Feature[]): string[] =>
    features.map(({ row }) => row[column.name]).filter((value) => typeof value === 'string');
  const sampled = valuesIn(layer.sample);
  const known = new Set([...BRITISH_GRADES, ...sampled].filter((value) => value !== sampled[0]));
  for (let round = 0; round < MAX_GRADE_ROUNDS; round++) {
    const where = conditions.gradeOtherThan([...known]);
    if (where === undefined) break;
    const found = await ask({ where });
    if (found.length === 0) return round > 0 ? [...known] : undefined;
    const others = valuesIn(found).filter((value) => !known.has(value));
    if (others.length < found.length) break;
    for (const value of others) known.add(value);
  }
  return undefined;
}

/**
 * Whether the server's box search is exact on the British grid. First, any position given in the columns must
 * agree with the geometry. Then a box around a feature away from the first must find only what touches it.
 */
async function findsOneBox(table: FeatureTable, ask: Ask): Promise<boolean> {
  const { hasGeometry, includesUnlocated, crs } = table.layer;
  if (!hasGeometry || includesUnlocated || crs !== 'BRITISH_GRID') return false;
  const byGeometry = table.withAbilities({ boxes: true });
  const drawn = (feature: Feature): Box | undefined => extentIn(byGeometry.record(feature), crs);
  const features = await ask({});
  const agrees = features.every((feature) => {
    const [stated, own] = [extentIn(table.record(feature), crs), drawn(feature)];
    return !stated || (own && encloses(padded(own, TOLERANCE_METRES), stated));
  });
  const [first, ...others] = features.flatMap((feature) => drawn(feature) ?? []);
  const apart = first && others.find((other) => !overlaps(padded(other, TOLERANCE_METRES), first));
  if (!agrees || !apart) return false;
  const box = padded(apart, TOLERANCE_METRES);
  const found = (await ask({ box })).map(drawn);
  return found.length > 0 && found.every((extent) => extent && overlaps(box, extent));
}
