import { createContext } from 'preact';
import type { Row } from '../api/generated.ts';

/** Lets a row of a list pick out its record on the map, while it has the pointer or the focus. */
export const Pointing = createContext<(row: Row | undefined) => void>(() => undefined);
