// A provider's WMS may draw in only one reference system. This asks it for the same ground in that system, and
// moves each pixel to where it belongs in the view that was wanted.
import { boxAround } from '../../../core/geo/box.ts';
import { convert, crsNamed } from '../../../core/geo/crs.ts';
import type { Position } from '../../../core/geo/position.ts';
import { ProviderError } from '../../provider-error.ts';
import type { MapRequest } from '../../provider.ts';

type Frame = Pick<MapRequest, 'crs' | 'bbox' | 'width' | 'height'>;

interface System {
  toDegrees(position: Position): Position;
  fromDegrees(position: Position): Position;
}

/** For each corner of the cells that tile a view, by row and column, its place in the provider's system. */
type Mesh = (Position | undefined)[][];

/** The side of a cell in pixels. Places within one are interpolated, as converting every pixel would be slow. */
const CELL = 8;
const CHANNELS = 4;
/** Beyond these degrees a national grid's projection is too distorted to use. */
const REACH = { west: -35, south: 30, east: 30, north: 80 };
/** PNG, JPEG, GIF and WebP. SVG is refused, because it could make us read files or fetch addresses. */
const RASTER = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF....WEBP)/s;

/** A picture of a view, made from one that `fetchPicture` gets in `ownCrs` if that system is known here. */
export async function reprojected(
  view: Frame,
  ownCrs: string,
  fetchPicture: (frame: Frame) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const [wanted, own] = [systemNamed(view.crs), systemNamed(ownCrs)];
  if (view.crs === ownCrs || !wanted || !own) return fetchPicture(view);
  const { default: sharp } = await import('sharp');
  const { width, height } = view;
  const pixels = Buffer.alloc(width * height * CHANNELS);
  const mesh = meshOf(view, wanted, own);
  const frame = frameAround(mesh, ownCrs, view);
  if (frame) {
    const sent = await fetchPicture(frame);
    try {
      if (!RASTER.test(Buffer.from(sent.subarray(0, 12)).toString('latin1')))
        throw new RangeError('Not a raster.');
      const decoded = sharp(sent, { limitInputPixels: Math.max(2 ** 20, 4 * width * height) });
      const fitted = decoded
        .resize(frame.width, frame.height, { fit: 'fill' })
        .toColourspace('srgb')
        .ensureAlpha();
      copyPixels(await fitted.raw().toBuffer(), frame, mesh, pixels, view);
    } catch (cause) {
      throw new ProviderError("The provider's map could not be read.", { cause });
    }
  }
  return sharp(pixels, { raw: { width, height, channels: CHANNELS } })
    .png({ compressionLevel: 1 })
    .toBuffer();
}

function systemNamed(name: string): System | undefined {
  const crs = crsNamed(name);
  return (
    crs && {
      toDegrees: (position) => convert(position, crs, 'WGS84'),
      fromDegrees: (position) => convert(position, 'WGS84', crs),
    }
  );
}

function meshOf(
  { bbox: [west, south, east, north], width, height }: Frame,
  wanted: System,
  own: System,
): Mesh {
  const corners = (pixels: number): number[] =>
    Array.from({ length: Math.ceil(pixels / CELL) + 1 }, (_, index) => (index * CELL) / pixels);
  return corners(height).map((down) =>
    corners(width).map((across) => {
      const [longitude, latitude] = wanted.toDegrees([
        west + across * (east - west),
        north - down * (north - south),
      ]);
      const isInReach =
        longitude > REACH.west && longitude < REACH.east && latitude > REACH.south && latitude < REACH.north;
      return isInReach ? own.fromDegrees([longitude, latitude]) : undefined;
    }),
  );
}

/** A frame with square pixels that holds the whole mesh, and is no larger than the view. */
function frameAround(mesh: Mesh, crs: string, view: Frame): Frame | undefined {
  const box = boxAround(
    mesh.flat().filter((corner) => corner !== undefined),
    'WGS84',
  );
  if (!box) return undefined;
  const { minX, minY, maxX, maxY } = box;
  const pixel = Math.max((maxX - minX) / view.width, (maxY - minY) / view.height);
  if (pixel === 0) return undefined;
  const side = (length: number): number => Math.max(1, Math.round(length / pixel));
  return { crs, bbox: [minX, minY, maxX, maxY], width: side(maxX - minX), height: side(maxY - minY) };
}

function copyPixels(source: Buffer, frame: Frame, mesh: Mesh, target: Buffer, view: Frame): void {
  const [west, south, east, north] = frame.bbox;
  for (let y = 0; y < view.height; y++) {
    for (let x = 0; x < view.width; x++) {
      const place = placeOf(mesh, (x + 0.5) / CELL, (y + 0.5) / CELL);
      if (!place) continue;
      const column = Math.floor(((place[0] - west) / (east - west)) * frame.width);
      const row = Math.floor(((north - place[1]) / (north - south)) * frame.height);
      if (!(column >= 0 && column < frame.width && row >= 0 && row < frame.height)) continue;
      const pixel = source.readUInt32LE((row * frame.width + column) * CHANNELS);
      target.writeUInt32LE(pixel, (y * view.width + x) * CHANNELS);
    }
  }
}

/** The place of a point that is given in cells, from three corners of its own cell. */
function placeOf(mesh: Mesh, across: number, down: number): Position | undefined {
  const column = Math.floor(across);
  const row = Math.floor(down);
  const corner = mesh[row]?.[column];
  const right = mesh[row]?.[column + 1];
  const below = mesh[row + 1]?.[column];
  if (!corner || !right || !below) return undefined;
  const along = (axis: 0 | 1): number =>
    corner[axis] +
    (across - column) * (right[axis] - corner[axis]) +
    (down - row) * (below[axis] - corner[axis]);
  return [along(0), along(1)];
}
