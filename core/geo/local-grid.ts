// Which national grid the people of a place use on their maps.
import { formatGridRef, type Grid } from './grid-ref.ts';
import { positionIn, type Location } from './location.ts';
import type { Position } from './position.ts';

/** Boxes in degrees that hold Ireland between them, and none of Kintyre, Islay, Galloway or Pembrokeshire. */
const IRELAND = [
  { minX: -11, minY: 51.2, maxX: -5.9, maxY: 55.5 },
  { minX: -5.9, minY: 53.8, maxX: -5.35, maxY: 55.1 },
] as const;

export function localGridAt([longitude, latitude]: Position): Grid {
  const isIrish = IRELAND.some(
    ({ minX, minY, maxX, maxY }) =>
      longitude >= minX && longitude <= maxX && latitude >= minY && latitude <= maxY,
  );
  return isIrish ? 'IRISH_GRID' : 'BRITISH_GRID';
}

/** An Irish grid reference in Ireland, and a British one elsewhere. */
export function localGridRef(location: Location): string | undefined {
  const grid = localGridAt([location.longitude, location.latitude]);
  const position = positionIn(location, grid);
  return position && formatGridRef(position, grid, location.precision);
}
