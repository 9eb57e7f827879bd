// Tells roughly whether a position is on land, which is evidence of the system that a table's metres are in.
import { CELLS, LAND_RUNS } from './land-cells.ts';
import type { Position } from './position.ts';

/** Each has its own islands. Britain's include the Isle of Man. */
export type Island = 'Britain' | 'Ireland';

/** The island that a longitude and latitude is on or within a few kilometres of. Undefined at sea and abroad. */
export function islandAt([longitude, latitude]: Position): Island | undefined {
  const column = Math.floor((longitude - CELLS.west) / CELLS.width);
  const runs = LAND_RUNS[Math.floor((latitude - CELLS.south) / CELLS.height)] ?? [];
  const coastsCrossed = runs.filter((start) => start <= column).length;
  if (coastsCrossed % 2 === 0) return undefined;
  const isKintyre = latitude > 55.25 && longitude > -6;
  return longitude < -5.4 && latitude > 51.2 && latitude < 55.5 && !isKintyre ? 'Ireland' : 'Britain';
}
