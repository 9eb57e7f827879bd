// Reads well-known binary geometry (ISO 13249-3) as GeoJSON. Heights and measures are dropped, and arcs become lines.
import type { Geometry, Position } from 'geojson';
import { GeometryFault } from '../../../core/geo/read-geojson.ts';

const TYPES = [
  undefined,
  'Point',
  'LineString',
  'Polygon',
  'MultiPoint',
  'MultiLineString',
  'MultiPolygon',
  'GeometryCollection',
  'CircularString',
  'CompoundCurve',
  'CurvePolygon',
  'MultiCurve',
  'MultiSurface',
] as const;
/** By the thousands of a type's code: plain, with heights, with measures, with both. */
const ORDINATES = [2, 3, 3, 4];
/** Before ISO's codes, GDAL marked heights with a type's top bit. */
const OLD_HEIGHT_FLAG = 0x80000000;
const MOST_NESTING = 5;
const MOST_VERTICES = 2_000_000;
/** Four degrees, as in GDAL. The line then strays from the arc by 6 cm in each 100 m of radius. */
const ARC_STEP = Math.PI / 45;
const FULL_TURN = 2 * Math.PI;

/** Undefined if it is empty. @throws GeometryFault */
export function readWkb(bytes: Buffer, convert = (position: Position) => position): Geometry | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let offset = 0;
  let vertices = 0;

  /** Moves past some bytes, and says where they start. */
  function take(length: number): number {
    if (offset + length > bytes.length) throw new GeometryFault('it is cut short');
    offset += length;
    return offset - length;
  }

  function converted(path: readonly Position[]): Position[] {
    vertices += path.length;
    if (vertices > MOST_VERTICES) throw new GeometryFault('it has too many vertices');
    if (!path.every((position) => position.every(Number.isFinite)))
      throw new GeometryFault('a co-ordinate is not a number');
    return path.map((position) => convert(position));
  }

  function readGeometry(depth: number): Geometry | undefined {
    if (depth > MOST_NESTING) throw new GeometryFault('it is nested too deeply');
    const isLittleEndian = view.getUint8(take(1)) === 1;
    const readInteger = (): number => view.getUint32(take(4), isLittleEndian);
    const written = readInteger();
    const code = written >= OLD_HEIGHT_FLAG ? written - OLD_HEIGHT_FLAG + 1000 : written;
    const type = TYPES[code % 1000];
    const ordinates = ORDINATES[Math.floor(code / 1000)];
    if (!type || !ordinates) throw new GeometryFault(`its type, ${written}, is not a point, line or polygon`);

    const readPosition = (): Position => {
      const start = take(8 * ordinates);
      return [view.getFloat64(start, isLittleEndian), view.getFloat64(start + 8, isLittleEndian)];
    };
    const readList = <T>(readItem: () => T): T[] => {
      const items = [];
      for (let left = readInteger(); left > 0; left--) items.push(readItem());
      return items;
    };
    const readPath = (): Position[] => converted(readList(readPosition));
    const readMembers = (): Geometry[] => readList(() => readGeometry(depth + 1) ?? []).flat();

    switch (type) {
      case 'Point': {
        const position = readPosition();
        const [coordinates] = position.every(Number.isNaN) ? [] : converted([position]);
        return coordinates && { type, coordinates };
      }
      case 'LineString':
        return { type, coordinates: readPath() };
      case 'CircularString':
        return {
          type: 'LineString',
          coordinates: arcsOf(readList(readPosition)).flatMap((arc) => converted(alongArc(arc))),
        };
      case 'CompoundCurve':
        return { type: 'LineString', coordinates: pathsOf(readMembers()).flat() };
      case 'Polygon':
        return { type, coordinates: readList(readPath) };
      case 'CurvePolygon':
        return { type: 'Polygon', coordinates: pathsOf(readMembers()) };
      case 'MultiLineString':
      case 'MultiCurve':
        return { type: 'MultiLineString', coordinates: pathsOf(readMembers()) };
      default: {
        const geometries = readMembers();
        return geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries[0];
      }
    }
  }
  return readGeometry(0);
}

function pathsOf(members: readonly Geometry[]): Position[][] {
  return members.map((member) => {
    if (member.type === 'LineString') return member.coordinates;
    throw new GeometryFault(`it has a ${member.type} where a line should be`);
  });
}

/** Each arc is three points, and starts where the last one ended. */
function arcsOf(points: readonly Position[]): Position[][] {
  const count = Math.floor((points.length - 1) / 2);
  return Array.from({ length: count }, (_, arc) => points.slice(2 * arc, 2 * arc + 3));
}

function alongArc(arc: Position[]): Position[] {
  const [start = [], middle = [], end = []] = arc;
  const [x = 0, y = 0] = start;
  // Working from the start keeps the numbers small, and so exact.
  const fromStart = ([px = 0, py = 0]: Position): [number, number] => [px - x, py - y];
  const [[mx, my], [ex, ey]] = [fromStart(middle), fromStart(end)];
  const isCircle = ex === 0 && ey === 0;
  const turn = 2 * (mx * ey - my * ex);
  const [middleSquared, endSquared] = [mx * mx + my * my, ex * ex + ey * ey];
  if (!isCircle && Math.abs(turn) < 1e-9 * endSquared) return arc;

  const centreX = isCircle ? mx / 2 : (ey * middleSquared - my * endSquared) / turn;
  const centreY = isCircle ? my / 2 : (mx * endSquared - ex * middleSquared) / turn;
  const radius = Math.hypot(centreX, centreY);
  const first = Math.atan2(-centreY, -centreX);
  const anticlockwise = (Math.atan2(ey - centreY, ex - centreX) - first + FULL_TURN) % FULL_TURN;
  const sweep = turn > 0 ? anticlockwise : anticlockwise - FULL_TURN;
  const steps = Math.ceil(Math.abs(sweep) / ARC_STEP);
  const between = Array.from({ length: steps - 1 }, (_, step) => {
    const angle = first + (sweep * (step + 1)) / steps;
    return [x + centreX + radius * Math.cos(angle), y + centreY + radius * Math.sin(angle)];
  });
  return [start, ...between, end];
}
