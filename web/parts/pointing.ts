import type { Coordinate } from 'ol/coordinate.js';
import { createContext } from 'preact';

/** Lets a row of a list ring its record on the map, while it has the pointer or the focus. */
export const Pointing = createContext<(position: Coordinate | undefined) => void>(() => undefined);
