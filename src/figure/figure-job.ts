// All that a figure shows. It is plain data, so that it can go to the thread that lays the figure out.
import type { Footprint } from '../../core/geo/footprint.ts';
import type { Shape } from '../../core/geo/shape.ts';

export interface FigureRecord extends Footprint {
  /** Its number in the table. Absent on a figure without numbers. */
  readonly number: number | undefined;
  /** Its provider's place in `FigureJob.providers`. */
  readonly provider: number;
}

export interface FigureProvider {
  readonly title: string;
  readonly colour: string;
  /** How many of the figure's records are its own, whether or not they can be drawn. */
  readonly count: number;
  /** Whether it was searched in full and has nothing to show, which is a finding in itself. */
  readonly foundNothing: boolean;
  readonly credits: readonly string[];
}

export interface FigureJob {
  readonly title: string;
  readonly subtitle: string;
  readonly date: string;
  /** Why the figure is not the whole answer. */
  readonly notices: readonly string[];
  readonly providers: readonly FigureProvider[];
  readonly records: readonly FigureRecord[];
  readonly areas: readonly Shape[];
  /** The areas that the search kept out of. */
  readonly excluded: readonly Shape[];
  /** Whether every record touches one of `areas`, so that a map of those shows some part of each. */
  readonly staysInAreas: boolean;
}

export interface ComposedFigure {
  readonly svg: string;
  /** Sentences about the records that the figure could not draw or number. They are printed on it too. */
  readonly shortfalls: readonly string[];
}

export const DOTS_PER_INCH = 300;
