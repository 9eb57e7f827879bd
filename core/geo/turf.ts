// Loading the whole of @turf/turf holds the event loop for a third of a second. It is a collection of small
// packages, so each function is loaded alone, from the version that it depends on, when it is first needed.
import { createRequire } from 'node:module';
import type * as Turf from '@turf/turf';

const PACKAGES = {
  bboxClip: '@turf/bbox-clip',
  buffer: '@turf/buffer',
  distance: '@turf/distance',
  simplify: '@turf/simplify',
  union: '@turf/union',
} as const;

const loaded: Partial<typeof Turf> = {};

export function turf<Name extends keyof typeof PACKAGES>(name: Name): (typeof Turf)[Name] {
  const known = loaded[name];
  if (known) return known;
  const requireAsTurf = createRequire(createRequire(import.meta.url).resolve('@turf/turf'));
  const wanted = (requireAsTurf(PACKAGES[name]) as typeof Turf)[name];
  Object.assign(loaded, { [name]: wanted });
  return wanted;
}
