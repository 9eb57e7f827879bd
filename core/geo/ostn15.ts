import { InputError } from '../input-error.ts';
import type { Position } from './position.ts';

/** Shifts from OSGB36 to ETRS89 in arc-seconds, at nodes that run east, then south, from the north-west. */
export interface ShiftGrid {
  readonly west: number;
  readonly north: number;
  readonly step: Position;
  readonly columns: number;
  readonly rows: number;
  readonly latitudeShifts: Float32Array;
  readonly longitudeShifts: Float32Array;
}

const OSGB36_EPSG = 4277;

/**
 * Reads PROJ's GeoTIFF of Ordnance Survey's OSTN15. proj4 can read it too, but keeps an array for each of its
 * million nodes, and writes to the console for each position outside them.
 * @throws InputError for any other TIFF.
 */
export async function readOstn15(bytes: Uint8Array): Promise<ShiftGrid> {
  const { fromArrayBuffer } = await import('geotiff');
  const image = await (await fromArrayBuffer(new Uint8Array(bytes).buffer)).getImage();
  const isShiftGrid = (await image.getGDALMetadata())?.TYPE === 'HORIZONTAL_OFFSET';
  const [latitudeShifts, longitudeShifts] =
    isShiftGrid && image.getGeoKeys()?.GeographicTypeGeoKey === OSGB36_EPSG
      ? await image.readRasters({ samples: [0, 1] })
      : [];
  if (!(latitudeShifts instanceof Float32Array && longitudeShifts instanceof Float32Array)) {
    throw new InputError('BAD_FILE', 'It is a TIFF, but not the grid uk_os_OSTN15_NTv2_OSGBtoETRS.tif.');
  }
  // The file is "pixel is point": its origin is the first node itself, not the corner of a cell around it.
  const [west = 0, north = 0] = image.getOrigin();
  const [dx = 0, dy = 0] = image.getResolution();
  const [columns, rows] = [image.getWidth(), image.getHeight()];
  return { west, north, step: [dx, Math.abs(dy)], columns, rows, latitudeShifts, longitudeShifts };
}

/** OSGB36 degrees as ETRS89, which stands for WGS84 in Britain. Undefined outside the grid. */
export function shiftFromOsgb36(grid: ShiftGrid, position: Position): Position | undefined {
  const shift = shiftAt(grid, position);
  return shift && [position[0] + shift[0], position[1] + shift[1]];
}

/** The grid is indexed by the answer, so this iterates. Each round gains about three figures. */
export function shiftToOsgb36(grid: ShiftGrid, position: Position): Position | undefined {
  let estimate = position;
  for (let round = 0; round < 4; round++) {
    const shift = shiftAt(grid, estimate);
    if (!shift) return undefined;
    estimate = [position[0] - shift[0], position[1] - shift[1]];
  }
  return estimate;
}

function shiftAt(grid: ShiftGrid, [longitude, latitude]: Position): Position | undefined {
  const x = (longitude - grid.west) / grid.step[0];
  const y = (grid.north - latitude) / grid.step[1];
  if (!(x >= 0 && y >= 0 && x < grid.columns - 1 && y < grid.rows - 1)) return undefined;
  const node = Math.floor(y) * grid.columns + Math.floor(x);
  const [across, down] = [x % 1, y % 1];
  const degrees = (shifts: Float32Array): number => {
    const along = (at: number): number => (shifts[at] ?? 0) * (1 - across) + (shifts[at + 1] ?? 0) * across;
    return (along(node) * (1 - down) + along(node + grid.columns) * down) / 3600;
  };
  return [degrees(grid.longitudeShifts), degrees(grid.latitudeShifts)];
}
