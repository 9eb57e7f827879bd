// Where a record is, in whichever system a search is judged in.
import { boxIn, centreOf, encloses, outlineOf, stepsAlong, type Box } from './box.ts';
import { convertParts } from './convert-parts.ts';
import { Figure } from './figure.ts';
import { partsIn, type Geometry } from './geometry.ts';
import { locate, NEAR_BRITAIN, positionIn, type Location } from './location.ts';
import { NO_PARTS, pathOf, polygonParts, type Parts } from './parts.ts';

/** A record is judged by its geometry, or else by its boxes, or else by its bounds, or else by its point. */
export interface Footprint {
  readonly location?: Location;
  readonly bounds?: Box;
  /** Two or more, of which `bounds` is the box. Each counts alone, unlike the parts of a geometry. */
  readonly boxes?: readonly Box[];
  /** Only ever beside `bounds`, which are the box around it. */
  readonly geometry?: Geometry;
}

const convertedBounds = rememberingLast(boxIn);
const geometryFigure = rememberingLast((geometry: Geometry, crs) => new Figure(partsIn(geometry, crs)));
const boundsFigure = rememberingLast((bounds: Box, crs) => {
  // A box's sides are straight only in its own system.
  const steps = bounds.crs === crs ? 1 : stepsAlong(bounds);
  return new Figure(convertParts(boxParts(bounds, steps), bounds.crs, crs));
});

/** A footprint as a box in one system; a point gives a box with no size. */
export function extentIn({ location, bounds }: Footprint, crs: Box['crs']): Box | undefined {
  if (bounds) return bounds.crs === crs ? bounds : convertedBounds(bounds, crs);
  const position = location && positionIn(location, crs);
  return position && { minX: position[0], minY: position[1], maxX: position[0], maxY: position[1], crs };
}

/** Each of a dataset's boxes in one system, or else the footprint's one extent. */
export function extentsIn(footprint: Footprint, crs: Box['crs']): Box[] {
  const parts = footprint.boxes?.map((bounds) => ({ bounds })) ?? [footprint];
  return parts.flatMap((part) => extentIn(part, crs) ?? []);
}

/** A footprint's true shape. On a national grid it is only what is near Britain, which may be nothing. */
export function figureIn({ location, bounds, geometry }: Footprint, crs: Box['crs']): Figure {
  if (geometry) return geometryFigure(geometry, crs);
  if (bounds) return boundsFigure(bounds, crs);
  const position = location && positionIn(location, crs);
  return new Figure(position ? { ...NO_PARTS, points: pathOf([position]) } : NO_PARTS);
}

/** Whether some of a footprint's extent is too far from Britain to be put on a national grid. */
export function reachesAbroad({ bounds }: Footprint): boolean {
  return bounds?.crs === 'WGS84' && !encloses(NEAR_BRITAIN, bounds);
}

/** A box as a polygon, with `steps` edges to a side. */
export function boxParts(box: Box, steps = 1): Parts {
  return polygonParts([[[...outlineOf(box, steps), [box.minX, box.minY]]]]);
}

/** A search asks about one record for each of its areas in turn, so the last answer in each system is kept. */
function rememberingLast<Source, Answer>(
  work: (source: Source, crs: Box['crs']) => Answer,
): (source: Source, crs: Box['crs']) => Answer {
  const last = new Map<Box['crs'], { source: Source; answer: Answer }>();
  return (source, crs) => {
    const known = last.get(crs);
    if (known?.source === source) return known.answer;
    const answer = work(source, crs);
    last.set(crs, { source, answer });
    return answer;
  };
}

/** The one point that stands for a record: its location, or else the centre of its bounds. */
export function pointOf({ location, bounds }: Footprint): Location | undefined {
  return location ?? (bounds && middleOf(bounds));
}

function middleOf(bounds: Box): Location | undefined {
  const [x, y] = centreOf(bounds);
  if (bounds.crs !== 'WGS84') return locate([x, y], bounds.crs);
  const crossesDateLine = bounds.minX > bounds.maxX;
  const longitude = crossesDateLine ? x + (x > 0 ? -180 : 180) : x;
  // `locate` reads 0,0 as "nowhere", but it is the true centre of a worldwide dataset.
  return longitude === 0 && y === 0 ? { longitude, latitude: y } : locate([longitude, y], 'WGS84');
}
