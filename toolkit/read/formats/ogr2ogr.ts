// Has GDAL's ogr2ogr turn a file or a database table into a GeoPackage, which is then read like any other.
// It is given a copy of the file in a folder of its own, and only the driver for that format.
import { execFile } from 'node:child_process';
import { statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { memberOf } from '../../../core/geo/read-geojson.ts';
import { InputError, messageOf, quote } from '../../../core/input-error.ts';
import type { GdalFormat } from './gdal-formats.ts';
import { openGeoPackage } from './geopackage.ts';
import { copyInto, inScratchFolder } from './scratch-folder.ts';
import { badFile, checkSize, LIMITS, type ReadOptions, type Table } from './table.ts';
import { headOf, type ByteSource } from './text-source.ts';

interface Conversion {
  /** What messages call the source. */
  readonly name: string;
  readonly title: string;
  readonly driver: string;
  /** The source as ogr2ogr is given it, and then any layer. */
  readonly source: readonly string[];
}

/** Each turns off a way in which a driver that is used would open something that a file names. */
const SELF_CONTAINED = {
  GML_DOWNLOAD_WFS_SCHEMA: 'NO',
  GML_DOWNLOAD_SCHEMA: 'NO',
  GML_SKIP_RESOLVE_ELEMS: 'ALL',
  GML_PARSER: 'EXPAT',
  SPATIALITE_LOAD: 'FALSE',
  OGR_SQLITE_STATIC_VIRTUAL_OGR: 'NO',
  PROJ_NETWORK: 'OFF',
};
/** A MapInfo view, seamless table or linked table is only the names of other files. */
const MAPINFO_REFERENCE = /^\s*"?(open"?\s+"?table|create"?\s+"?view|file)\b|\\IsSeamless"?\s*=\s*"?TRUE/im;
const PASSWORD = /\b(password|pwd)\s*=|^\w+:\/\/[^/@]*:[^/@]*@|^ODBC:[^@]*\/[^@]*@/i;

const LONGEST_MINUTES = 15;
const SIZE_CHECK_MS = 500;
const LONGEST_MESSAGE = 400;

/** @param files by the names that their copies take. The table itself is `table.EXTENSION`. */
export async function openWithGdal(
  name: string,
  { title, driver, extension }: GdalFormat,
  files: ReadonlyMap<string, ByteSource>,
  options: ReadOptions,
): Promise<Table> {
  const mapInfo = files.get('table.tab');
  if (
    mapInfo &&
    MAPINFO_REFERENCE.test(
      (await headOf(mapInfo, LIMITS.rowBytes)).toString('latin1').replace(/\s*\n/g, '\n'),
    )
  ) {
    throw badFile(
      name,
      'only points to other files, which are never opened. In MapInfo, save a copy as a table of its own.',
    );
  }
  return inScratchFolder(async (folder) => {
    await copyInto(folder, name, files);
    return convert({ name, title, driver, source: [join(folder, `table.${extension}`)] }, folder, options);
  });
}

/** @param source what the operator typed, such as "PG:dbname=her". It never comes from inside a file. */
export function openDatabase(source: string, driver: string, { sheet }: ReadOptions): Promise<Table> {
  if (PASSWORD.test(source)) {
    throw new InputError(
      'BAD_ARGUMENT',
      "The database's address holds a password, which reports and lists of processes would show. Give it in the database's own way instead, such as PGPASSWORD or ~/.pgpass.",
    );
  }
  if (sheet === undefined || sheet.startsWith('-'))
    throw badFile(source, 'is a database. Name its table or view as the sheet, as in --sheet monuments.');
  const conversion = { name: source, title: `${driver} table`, driver, source: [source, sheet] };
  return inScratchFolder((folder) => convert(conversion, folder, {}));
}

async function convert(conversion: Conversion, folder: string, options: ReadOptions): Promise<Table> {
  const { name, title, driver, source } = conversion;
  const drivers = await installedDrivers(conversion);
  const output = join(folder, 'converted.gpkg');
  // GDAL's own list of GML schemas has web addresses in it.
  const registry = join(folder, 'registry.xml');
  await writeFile(registry, '<gml_registry/>');
  const env = {
    ...process.env,
    ...SELF_CONTAINED,
    GML_REGISTRY: registry,
    // Otherwise the id 00123 would be guessed to be a number.
    GML_FIELDTYPES: 'ALWAYS_STRING',
    GDAL_SKIP: `${drivers.filter((each) => each !== driver && each !== 'GPKG').join()},`,
  };
  const flags = [
    '-f',
    'GPKG',
    '-lco',
    'SPATIAL_INDEX=NO',
    '-nlt',
    'CONVERT_TO_LINEAR',
    '-forceNullable',
    '-limit',
    `${LIMITS.rows + 1}`,
  ];
  const outputBytes = (): number => statSync(output, { throwIfNoEntry: false })?.size ?? 0;

  const running = promisify(execFile)('ogr2ogr', [...flags, output, ...source], {
    env,
    timeout: LONGEST_MINUTES * 60_000,
  });
  const watch = setInterval(() => outputBytes() > LIMITS.fileBytes && running.child.kill(), SIZE_CHECK_MS);
  // It can report an error, such as a file that is cut short, and still finish as if all were well.
  const failure = await running.then(({ stderr }) => firstError(stderr), failureOf);
  clearInterval(watch);
  checkSize(`${name}, once converted,`, outputBytes());
  if (failure !== undefined)
    throw badFile(
      name,
      `cannot be read by ogr2ogr: ${failure.replaceAll(folder, '.').slice(0, LONGEST_MESSAGE)}`,
    );
  return { ...openGeoPackage(name, output, options), format: `${title}, read by ogr2ogr` };
}

async function installedDrivers({ name, title, driver }: Conversion): Promise<string[]> {
  const { stdout } = await promisify(execFile)('ogr2ogr', ['--formats']).catch((error: unknown) => {
    const problem =
      memberOf(error, 'code') === 'ENOENT' ? 'is not installed' : `will not run (${messageOf(error)})`;
    throw badFile(
      name,
      `is a ${title}, which ogr2ogr would read, but that ${problem}. Install GDAL (gdal-bin on Debian), or save the table as a GeoPackage.`,
      error,
    );
  });
  const drivers = [...stdout.matchAll(/^ +(.+?) -[a-z ,]+- ?\(/gm)].map(([, each = '']) => each);
  if (drivers.includes(driver)) return drivers;
  throw badFile(
    name,
    `is a ${title}, but this ogr2ogr lacks the driver ${quote(driver)}. Save the table as a GeoPackage.`,
  );
}

function firstError(stderr: string): string | undefined {
  return /^(?:ERROR \d+|FAILURE):\s*(.+)/m.exec(stderr)?.[1];
}

function failureOf(error: unknown): string {
  if (memberOf(error, 'killed') === true) return `it was stopped after ${LONGEST_MINUTES} minutes.`;
  return firstError(String(memberOf(error, 'stderr'))) ?? messageOf(error);
}
