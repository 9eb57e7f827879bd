import { createRequire } from 'node:module';
import type * as Turf from '@turf/turf';

let loadedTurf: typeof Turf | undefined;

/** Turf takes a third of a second to load, and most processes never see a polygon. */
export function turf(): typeof Turf {
  return (loadedTurf ??= createRequire(import.meta.url)('@turf/turf') as typeof Turf);
}
