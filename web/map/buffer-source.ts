// Draws the edge of a site's buffer. A pen with a round tip, as wide as the buffer on both sides, covers exactly
// the buffer as it follows the site. So the page paints that, and rubs out all but the rim with a narrower pen.
import LineString from 'ol/geom/LineString.js';
import ImageCanvasSource from 'ol/source/ImageCanvas.js';
import type { Path } from '../site/shape.ts';
import { GRID } from './grid.ts';
import { SITE_COLOUR } from './marks.ts';
import type { Site } from './use-site.ts';

const RIM_PIXELS = 1.5;
/** Detail smaller than this share of the buffer does not show in its edge, and a wide pen is slow to follow it. */
const DETAIL = 1 / 500;
/** A canvas draws nothing for a line of no length, so a point is drawn as a line of this many metres. */
const SPECK = 0.1;

export function bufferSource({ shape, bufferMetres }: Site): ImageCanvasSource {
  return new ImageCanvasSource({
    projection: GRID,
    ratio: 1,
    canvasFunction([minX = 0, , , maxY = 0], resolution, pixelRatio, [width = 0, height = 0]) {
      const canvas = Object.assign(document.createElement('canvas'), { width, height });
      const pen = canvas.getContext('2d');
      const pixelsPerMetre = pixelRatio / resolution;
      const outerWidth = 2 * bufferMetres * pixelsPerMetre;
      const innerWidth = outerWidth - 2 * RIM_PIXELS * pixelRatio;
      if (!pen || innerWidth <= 0) return canvas;

      const tolerance = Math.max(resolution / 2, bufferMetres * DETAIL);
      const trace = (paths: readonly Path[]): Path2D => {
        const traced = new Path2D();
        for (const path of paths) {
          for (const [index, [x = 0, y = 0]] of simplified(path, tolerance).entries()) {
            const [column, row] = [(x - minX) * pixelsPerMetre, (maxY - y) * pixelsPerMetre];
            if (index > 0) traced.lineTo(column, row);
            else traced.moveTo(column, row);
          }
        }
        return traced;
      };
      const specks = shape.points.map(([x, y]): Path => [
        [x, y],
        [x + SPECK, y],
      ]);
      const polygons = shape.polygons.map((rings) => rings.map((ring) => [...ring, ...ring.slice(0, 1)]));
      const edges = trace([...specks, ...shape.lines, ...polygons.flat()]);

      Object.assign(pen, { lineCap: 'round', lineJoin: 'round', strokeStyle: SITE_COLOUR });
      pen.lineWidth = outerWidth;
      pen.stroke(edges);
      pen.globalCompositeOperation = 'destination-out';
      pen.lineWidth = innerWidth;
      pen.stroke(edges);
      for (const rings of polygons) pen.fill(trace(rings), 'evenodd');
      return canvas;
    },
  });
}

function simplified(path: Path, tolerance: number): number[][] {
  const simpler = new LineString(path).simplify(tolerance);
  const kept = simpler instanceof LineString ? simpler.getCoordinates() : path;
  // A ring that is smaller than the tolerance shrinks to its two ends, which are one place.
  const hasVanished = kept.length === 2 && kept[0]?.join() === kept[1]?.join();
  return hasVanished ? path : kept;
}
