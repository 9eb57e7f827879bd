// For tiles.bench.ts: the layers that both servers draw. They are the same in every process.
import { centreOf } from '../core/geo/box.ts';
import { extentOf, polygonParts } from '../core/geo/parts.ts';
import { clusteredPositions } from '../test/tiles/maps.ts';
import { mapPositions, realOutlines } from '../test/tiles/real-outlines.ts';

const REGION = { x: 300_000, y: 100_000, side: 256_000 };
const COUNTY = { x: 300_000, y: 100_000, side: 51_200 };

/** Outlines are copies of real parks, at their own size or else enlarged until each is so many metres across. */
export const LAYERS = {
  points: { count: 100_000, square: REGION },
  crowd: { count: 400_000, square: REGION },
  parks: { count: 10_000, square: COUNTY, hasOutlines: true },
  enlarged: { count: 10_000, square: COUNTY, hasOutlines: true, metres: 2400 },
};

const positions = {};
let parks;

function positionsOf(layer) {
  positions[layer] ??= clusteredPositions(LAYERS[layer].count, LAYERS[layer].square);
  return positions[layer];
}

/** Some of a layer's positions, or of its MultiPolygons' co-ordinates. */
export function featuresOf(layer, first = 0, end = Infinity) {
  const { hasOutlines, metres } = LAYERS[layer];
  const places = positionsOf(layer).slice(first, end);
  if (!hasOutlines) return places;
  parks ??= realOutlines().map((polygons) => ({ polygons, box: extentOf(polygonParts(polygons)) }));
  return places.map((place, at) => {
    const { polygons, box } = parks[(first + at) % parks.length];
    const centre = centreOf(box);
    const scale = metres ? metres / Math.max(box.maxX - box.minX, box.maxY - box.minY) : 1;
    const moved = (value, axis) => Math.round(10 * (place[axis] + (value - centre[axis]) * scale)) / 10;
    return mapPositions(polygons, ([x, y]) => [moved(x, 0), moved(y, 1)]);
  });
}

/** The square about the middle of a layer that holds the centres of so many of its records. */
export function squareHolding(layer, count) {
  const { x, y, side } = LAYERS[layer].square;
  const [middleX, middleY] = [x + side / 2, y + side / 2];
  const reaches = Float64Array.from(positionsOf(layer), ([east, north]) =>
    Math.max(Math.abs(east - middleX), Math.abs(north - middleY)),
  ).sort();
  const reach = reaches[count - 1] + 0.5;
  return { x: middleX - reach, y: middleY - reach, side: 2 * reach };
}
