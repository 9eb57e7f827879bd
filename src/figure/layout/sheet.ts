// Fits a map to a sheet of paper at a round scale. Positions on paper are millimetres from its top left corner.
import { centreOf, type Extent } from '../../../core/geo/box.ts';
import { mapPaths, type Parts } from '../../../core/geo/parts.ts';
import type { Ground, Grid } from './ground.ts';

export interface Paper {
  readonly name: string;
  readonly short: number;
  readonly long: number;
}

export const A4: Paper = { name: 'A4', short: 210, long: 297 };
export const A3: Paper = { name: 'A3', short: 297, long: 420 };

export interface Sheet {
  readonly paper: Paper;
  readonly width: number;
  readonly height: number;
  /** The map's edges on paper. */
  readonly frame: Extent;
  /** The same edges on the ground. */
  readonly view: Extent;
  readonly grid: Grid;
  /** 10,000 for a map at 1:10,000. */
  readonly scale: number;
  readonly panelTop: number;
  /** The parts of the map that labels must keep out of. */
  readonly reserved: readonly Extent[];
}

/** The heights of what lies above and below the map, on a sheet of some width. */
export type Surroundings = (width: number) => { readonly heading: number; readonly panel: number };

export const MARGIN = 14;
/** Above and below the map, for the grid's numbers. */
const TICK_ROOM = 6;
/** Inside the map's edge, for labels. */
const CLEARANCE = 3;
const LEAST_MAP_HEIGHT = 100;
/** Even a lone point is shown among this many metres of its surroundings. */
const LEAST_METRES = 100;
const ROUND_SCALES = [1, 1.25, 1.5, 1.75, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 7.5, 8, 9, 10];

/** The sheet is upright, as a report's pages are, unless turning it gives a larger scale. */
export function sheetFor(ground: Ground, paper: Paper, surroundings: Surroundings): Sheet {
  const fit = (width: number, height: number): Sheet => {
    const { heading, panel } = surroundings(width);
    const top = heading + TICK_ROOM;
    const bottom = Math.max(top + LEAST_MAP_HEIGHT, height - panel - TICK_ROOM);
    const frame = { minX: MARGIN, minY: top, maxX: width - MARGIN, maxY: bottom };
    const panelTop = bottom + TICK_ROOM;
    return {
      paper,
      width,
      height,
      frame,
      panelTop,
      reserved: [northArrowBox(frame)],
      grid: ground.grid,
      ...viewOf(ground.extent, frame),
    };
  };
  const upright = fit(paper.short, paper.long);
  const turned = fit(paper.long, paper.short);
  return turned.scale < upright.scale ? turned : upright;
}

/** The same sheet, with an extent at the top of its map and all the spare room below. */
export function raisedToTop(sheet: Sheet, extent: Extent): Sheet {
  const { view, scale } = sheet;
  const spare = view.maxY - extent.maxY - (CLEARANCE * scale) / 1000;
  return { ...sheet, view: { ...view, minY: view.minY - spare, maxY: view.maxY - spare } };
}

/** Grid metres as millimetres on the sheet. */
export function onPaper(parts: Parts, sheet: Pick<Sheet, 'frame' | 'view' | 'scale'>): Parts {
  const { frame, view, scale } = sheet;
  const perMetre = 1000 / scale;
  return mapPaths(parts, (path) =>
    path.map((value, at) =>
      at % 2 === 0
        ? frame.minX + (value - view.minX) * perMetre
        : frame.maxY - (value - view.minY) * perMetre,
    ),
  );
}

/** The least of 1, 2, 5, 10, 20 and so on that is no less than a length. */
export function roundLength(least: number, steps: readonly number[] = [1, 2, 5, 10]): number {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * (steps.find((step) => step * power >= least) ?? 10);
}

export function viewOf(extent: Extent, frame: Extent): Pick<Sheet, 'view' | 'scale'> {
  const width = frame.maxX - frame.minX;
  const height = frame.maxY - frame.minY;
  const across = Math.max(extent.maxX - extent.minX, LEAST_METRES) / (width - 2 * CLEARANCE);
  const up = Math.max(extent.maxY - extent.minY, LEAST_METRES) / (height - 2 * CLEARANCE);
  const scale = roundLength(1000 * Math.max(across, up), ROUND_SCALES);
  const [x, y] = centreOf(extent);
  const halfWidth = (width * scale) / 2000;
  const halfHeight = (height * scale) / 2000;
  return {
    scale,
    view: { minX: x - halfWidth, minY: y - halfHeight, maxX: x + halfWidth, maxY: y + halfHeight },
  };
}

/** The patch in the map's top right corner that holds the north arrow. */
export function northArrowBox(frame: Extent): Extent {
  return { minX: frame.maxX - 12, minY: frame.minY + 2, maxX: frame.maxX - 2, maxY: frame.minY + 18 };
}
