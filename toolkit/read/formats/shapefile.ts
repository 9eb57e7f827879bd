import type { Geometry, Position } from 'geojson';
import { decodeText, isCharset } from '../../../core/text/decode.ts';
import { ByteReader } from './byte-reader.ts';
import { openDbase } from './dbase.ts';
import { projectionOf } from './projection.ts';
import { badFile, checkSize, LIMITS, type ReadOptions, type Table } from './table.ts';
import { headOf, type ByteSource } from './text-source.ts';

const HEADER_BYTES = 100;

/** `part` gives the .shp, .dbf, .prj or .cpg of one layer by its extension. */
export async function openShapefile(
  name: string,
  part: (extension: string) => ByteSource | undefined,
  options: ReadOptions,
): Promise<Table> {
  const [shapes, attributes] = [part('shp'), part('dbf')];
  if (!shapes || !attributes)
    throw badFile(name, 'lacks the .dbf file that holds its attributes. Put the two together.');
  const text = async (source?: ByteSource): Promise<string> =>
    source ? decodeText(await headOf(source)).trim() : '';
  const codePage = (await text(part('cpg')))
    .replace(/^(ANSI|OEM) /i, '')
    .replace(/^8859/, 'iso-8859')
    .replace('65001', 'utf-8');
  const dbase = await openDbase(
    name,
    attributes,
    options.charset ?? (isCharset(codePage) ? codePage : undefined),
  );
  const { crs, convert } = projectionOf(name, await text(part('prj')));
  const unprojected =
    'There is no .prj file, so the system was worked out from the co-ordinates, unless a crs was set.';
  return {
    format: `shapefile, ${dbase.charset}`,
    unit: 'feature',
    columns: dbase.columns,
    notes: [dbase.note, crs ? undefined : unprojected].filter((note) => note !== undefined),
    declared: () => ({ crs }),
    async *rows() {
      const reader = new ByteReader(name, shapes);
      try {
        if ((await reader.take(HEADER_BYTES)).readInt32BE() !== 9994)
          throw badFile(name, 'is not a shapefile.');
        let place = 0;
        for await (const cells of dbase.rows()) {
          const length = (await reader.take(8)).readUInt32BE(4) * 2;
          checkSize(`Feature ${++place} of ${name}`, length, LIMITS.rowBytes);
          const shape = await reader.take(length);
          if (cells) yield { place, cells, geometry: geometryOf(shape, convert) };
        }
      } finally {
        await reader.close();
      }
    },
  };
}

/** A shape as GeoJSON. The Z and M types add 10 and 20, and start alike. */
function geometryOf(shape: Buffer, convert = (position: Position) => position): Geometry | undefined {
  const type = shape.length < 20 ? 0 : shape.readInt32LE() % 10;
  if (type === 0 || (type !== 1 && shape.length < 44)) return undefined;
  const [count, start] =
    type === 1
      ? [1, 4]
      : type === 8
        ? [shape.readUInt32LE(36), 40]
        : [shape.readUInt32LE(40), 44 + 4 * shape.readUInt32LE(36)];
  const hasParts = type === 3 || type === 5;
  const partStarts = new Set<number>();
  for (let at = 44; hasParts && at + 4 <= Math.min(start, shape.length); at += 4) {
    partStarts.add(shape.readUInt32LE(at));
  }
  const paths: Position[][] = [];
  for (let index = 0; index < count && start + 16 * (index + 1) <= shape.length; index++) {
    if (index === 0 || partStarts.has(index)) paths.push([]);
    const position = [shape.readDoubleLE(start + 16 * index), shape.readDoubleLE(start + 16 * index + 8)];
    if (position.every(Number.isFinite)) paths.at(-1)?.push(convert(position));
  }
  if (!hasParts) return { type: 'MultiPoint', coordinates: paths.flat() };
  // A polygon's rings are not grouped. They are sorted into shells and holes when its record is made.
  return { type: type === 3 ? 'MultiLineString' : 'Polygon', coordinates: paths };
}
