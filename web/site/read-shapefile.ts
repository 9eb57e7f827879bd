// Reads the shapes of a shapefile, zipped or loose. Its table of attributes is not needed.
import { unzipSync, type Unzipped } from 'fflate';

export interface Shapefile {
  readonly geoJson: object;
  /** The text that describes its reference system. */
  readonly prj: string | undefined;
}

// Offsets and codes are those of the ESRI Shapefile Technical Description.
const FILE_CODE = 9994;
const FILE_LENGTH_AT = 24;
const FILE_HEADER_BYTES = 100;
const RECORD_HEADER_BYTES = 8;
/** A shape's counts follow its type and its box. */
const COUNTS_AT = 36;
const POSITION_BYTES = 16;
const [NULL, POINT, LINE, POLYGON, MULTIPOINT] = [0, 1, 3, 5, 8];
const MULTIPATCH = 31;

const DAMAGED = 'it is damaged or cut short. Save it again from the program that made it';

/** @throws Error whose message is a clause that can follow a colon. */
export async function readShapefile(files: readonly File[], largestBytes: number): Promise<Shapefile> {
  const parts: Unzipped = {};
  for (const file of files) {
    if (isWanted(file.name)) parts[file.name] = new Uint8Array(await file.arrayBuffer());
    if (/\.zip$/i.test(file.name)) Object.assign(parts, unzip(await file.arrayBuffer(), largestBytes));
  }
  const layers = Object.entries(parts).filter(([name]) => /\.shp$/i.test(name));
  const [layer, ...others] = layers;
  if (!layer) throw new Error('it holds no .shp file. Zip a shapefile’s parts together, or choose GeoJSON');
  if (others.length > 0) {
    const names = layers.slice(0, 3).map(([name]) => name);
    throw new Error(
      `it holds ${layers.length} shapefiles, such as ${names.join(', ')}. Zip the site’s alone`,
    );
  }
  const [name, shp] = layer;
  const prjName = name.toLowerCase().replace(/shp$/, 'prj');
  const prj = Object.entries(parts).find(([other]) => other.toLowerCase() === prjName)?.[1];
  return {
    geoJson: { type: 'GeometryCollection', geometries: geometriesIn(shp) },
    prj: prj && new TextDecoder().decode(prj).trim(),
  };
}

/** macOS zips a hidden companion, whose name starts with "._", beside each file. */
function isWanted(name: string): boolean {
  return /\.(shp|prj)$/i.test(name) && !/(^|\/)\._/.test(name);
}

function unzip(zip: ArrayBuffer, largestBytes: number): Unzipped {
  let bytes = 0;
  let parts: Unzipped;
  try {
    parts = unzipSync(new Uint8Array(zip), {
      filter({ name, originalSize }) {
        if (!isWanted(name)) return false;
        bytes += originalSize;
        return bytes <= largestBytes;
      },
    });
  } catch (cause) {
    throw new Error(DAMAGED, { cause });
  }
  if (bytes > largestBytes) throw new Error('it is too large once unzipped. Zip the site’s shapefile alone');
  return parts;
}

function geometriesIn({ buffer, byteOffset, byteLength }: Uint8Array): object[] {
  const file = new DataView(buffer, byteOffset, byteLength);
  const geometries: object[] = [];
  try {
    // Lengths are counted in 16-bit words.
    const end = file.getUint32(FILE_LENGTH_AT) * 2;
    if (file.getInt32(0) !== FILE_CODE || end > byteLength) throw new Error(DAMAGED);
    for (let at = FILE_HEADER_BYTES; at < end;) {
      const length = file.getUint32(at + 4) * 2;
      const geometry = geometryOf(new DataView(buffer, byteOffset + at + RECORD_HEADER_BYTES, length));
      if (geometry) geometries.push(geometry);
      at += RECORD_HEADER_BYTES + length;
    }
  } catch (cause) {
    // A DataView throws a RangeError when it is asked to read past its end.
    throw cause instanceof RangeError ? new Error(DAMAGED, { cause }) : cause;
  }
  return geometries;
}

function geometryOf(shape: DataView): object | undefined {
  const whole = (at: number): number => shape.getUint32(at, true);
  const positionAt = (at: number): number[] => [shape.getFloat64(at, true), shape.getFloat64(at + 8, true)];
  const positions = (start: number, count: number): number[][] =>
    Array.from({ length: count }, (_, index) => positionAt(start + index * POSITION_BYTES));

  if (whole(0) === MULTIPATCH) throw new Error('it holds 3D surfaces. Save the site as polygons');
  // The types with heights or measures add 10 or 20, and start alike.
  const type = whole(0) % 10;
  if (type === NULL) return undefined;
  if (type === POINT) return { type: 'Point', coordinates: positionAt(4) };
  if (type === MULTIPOINT)
    return { type: 'MultiPoint', coordinates: positions(COUNTS_AT + 4, whole(COUNTS_AT)) };
  if (type !== LINE && type !== POLYGON) throw new Error(DAMAGED);

  const startsAt = COUNTS_AT + 8;
  const starts = Array.from({ length: whole(COUNTS_AT) }, (_, part) => whole(startsAt + 4 * part));
  const all = positions(startsAt + 4 * starts.length, whole(COUNTS_AT + 4));
  const coordinates = starts.map((start, part) => all.slice(start, starts[part + 1]));
  // A polygon's rings are not grouped. The gateway sorts them into shells and holes.
  return { type: type === LINE ? 'MultiLineString' : 'Polygon', coordinates };
}
