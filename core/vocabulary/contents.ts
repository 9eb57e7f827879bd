import type { ShiftGrid } from '../geo/ostn15.ts';
import type { Period } from '../time/periods.ts';
import type { FishTable } from './formats/fish.ts';
import type { PlaceEntry } from './place-entry.ts';
import type { TermEntry } from './term.ts';

/** What one vocabulary file holds. */
export interface Contents {
  readonly terms?: readonly TermEntry[];
  readonly periods?: readonly Period[];
  readonly places?: readonly PlaceEntry[];
  readonly ostn15?: ShiftGrid;
  /** Means nothing until it is joined to the other tables in its folder. */
  readonly fishTable?: FishTable;
}
