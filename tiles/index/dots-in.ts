import { across, down, pixelLattice, type View } from '../geometry/view.ts';
import { OutlinesInView, smallestShown } from './outlines-in-view.ts';
import type { PointIndex } from './point-index.ts';
import { pointsIn } from './points-in.ts';

/**
 * Visits each dot that a view shows, or that lies within some pixels of it: the records that are not outlined at
 * its scale, and the small parts of those that are. Positions are in the view's pixels, with the fraction.
 */
export function dotsIn(
  index: PointIndex,
  view: View,
  margin: number,
  visit: (record: number, x: number, y: number) => void,
): void {
  const pixels = pixelLattice(view);
  const smallest = smallestShown(view);
  pointsIn(index, pixelLattice(view, margin), (point, x, y) => {
    if ((index.sizes[point] ?? 0) < smallest)
      visit(index.records[point] ?? 0, across(pixels, x), down(pixels, y));
  });

  const shown = new OutlinesInView(index.outlines, view, margin);
  for (const outline of shown.numbers) {
    shown.partDots(outline, (east, north) => {
      const [x, y] = [across(pixels, east), down(pixels, north)];
      const isNear = x >= -margin && x < view.width + margin && y >= -margin && y < view.height + margin;
      if (isNear) visit(index.outlines.records[outline] ?? 0, x, y);
    });
  }
}
