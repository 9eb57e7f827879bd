// How large a feature service's replies may be. A feature is read in one step, so one that is past these limits
// counts as unreadable.
import { fitsIn, type JsonRoom } from '../../transport/http/read-json.ts';
import type { Feature } from './feature-service.ts';

/** In one reply, however many were asked for. */
export const MAX_FEATURES = 20_000;

const ROW: JsonRoom = { values: 10_000, characters: 1024 * 1024 };
/** A vertex is three values. */
const GEOMETRY: JsonRoom = { values: 750_000, characters: 1024 * 1024 };
const SAMPLE: JsonRoom = { values: 400_000, characters: 2 * 1024 * 1024 };

export function isReadable({ row, geometry }: Pick<Feature, 'row' | 'geometry'>): boolean {
  return fitsIn(ROW, row) && fitsIn(GEOMETRY, geometry);
}

/** As many of the first features as can be studied together in one step, and never none of them. */
export function asSample<T extends Pick<Feature, 'row' | 'geometry'>>(features: readonly T[]): readonly T[] {
  let sample = features;
  const isSmall = (): boolean =>
    fitsIn(
      SAMPLE,
      sample.map(({ row, geometry }) => [row, geometry]),
    );
  while (sample.length > 1 && !isSmall()) sample = sample.slice(0, sample.length >> 1);
  return sample;
}
