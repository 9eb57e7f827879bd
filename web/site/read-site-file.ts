// Reads the file that a visitor chose or dropped as a site. Only its co-ordinates ever leave the browser.
import { figure } from '../wording.ts';
import { readShapefile } from './read-shapefile.ts';
import { fromGeoJson, looksLikeDegrees, memberOf, verticesOf, type Shape, type System } from './shape.ts';

export interface SiteFile {
  readonly name: string;
  readonly shape: Shape;
  readonly system: System;
  /** The file holds metres and does not say of which grid. */
  readonly isGridAssumed: boolean;
}

interface Contents {
  readonly shape: Shape;
  /** What the file calls its reference system: a code, or the text of a .prj file. */
  readonly systemName: string | undefined;
}

const LARGEST_MEGABYTES = 50;
const LARGEST_BYTES = LARGEST_MEGABYTES * 1e6;
const ADVICE = 'Choose a GeoJSON file or a zipped shapefile';

/** Each system's EPSG codes and OGC names, and how a .prj file describes it. */
const SYSTEM_NAMES: readonly (readonly [System, code: RegExp, prj: RegExp])[] = [
  ['british', /\b(27700|7405)$/, /^(COMPD_CS|PROJCS).*(British.National.Grid|OSGB.*400000.*-100000)/is],
  ['irish', /\b2990[023]$/, /^PROJCS.*Irish.(National.)?Grid/is],
  ['itm', /\b2157$/, /^PROJCS.*Irish.Transverse.Mercator/is],
  ['wgs84', /\b(4326|4258|4979|(CRS|WGS).?84h?)$/i, /^GEOGCS.*(WGS|ETRS).?(19)?8[49]/is],
];

/**
 * `files` is one GeoJSON file, one zipped shapefile, or the loose parts of one shapefile.
 * @throws Error whose message names the file and is fit to show.
 */
export async function readSiteFile(files: readonly File[], mostVertices: number): Promise<SiteFile> {
  const file = mainFileOf(files);
  const { name } = file;
  try {
    const { shape, systemName } = await contentsOf(file, files);
    checkVertices(verticesOf(shape).length, mostVertices);
    if (systemName) return { name, shape, system: systemNamed(systemName), isGridAssumed: false };
    const isGridAssumed = !looksLikeDegrees(shape);
    return { name, shape, system: isGridAssumed ? 'british' : 'wgs84', isGridAssumed };
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.replace(/\.$/, '') : 'it could not be read';
    throw new Error(`“${name}” cannot be used: ${reason}.`, { cause });
  }
}

function mainFileOf(files: readonly File[]): File {
  const isSidecar = ({ name }: File): boolean =>
    /\.(dbf|shx|prj|cpg|qix|qmd|qpj|sb[nx]|shp\.xml)$/i.test(name);
  const [file, ...others] = files.filter((each) => !isSidecar(each));
  if (!file)
    throw new Error('A shapefile’s shapes are in its .shp file. Choose that too, or a zip of them all.');
  if (others.length > 0) throw new Error(`A study area is read from one file. ${ADVICE}.`);
  return file;
}

async function contentsOf(file: File, files: readonly File[]): Promise<Contents> {
  if (file.size > LARGEST_BYTES) {
    throw new Error(`it is larger than ${LARGEST_MEGABYTES} MB. Save the site alone in a file of its own`);
  }
  if (!/\.(zip|shp)$/i.test(file.name)) return geoJsonIn(await file.text());
  const { geoJson, prj } = await readShapefile(files, LARGEST_BYTES);
  return { shape: fromGeoJson(geoJson), systemName: prj };
}

function geoJsonIn(text: string): Contents {
  if (text.trim() === '') throw new Error('it is empty');
  if (!text.trimStart().startsWith('{')) throw new Error(`it is not GeoJSON. ${ADVICE}`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new Error('its JSON is damaged or cut short. Save it again from the program that made it');
  }
  const crs = memberOf(memberOf(json, 'crs'), 'properties');
  const name = memberOf(crs, 'name') ?? memberOf(crs, 'code');
  const isNamed = typeof name === 'string' || typeof name === 'number';
  return { shape: fromGeoJson(json), systemName: isNamed ? String(name) : undefined };
}

function checkVertices(count: number, most: number): void {
  if (count === 0) throw new Error('it holds no points, lines or polygons');
  if (count > most) {
    throw new Error(
      `it has ${figure(count)} vertices, and the limit is ${figure(most)}. Simplify it in a GIS`,
    );
  }
}

function systemNamed(name: string): System {
  const [system] = SYSTEM_NAMES.find(([, code, prj]) => code.test(name) || prj.test(name)) ?? [];
  if (system) return system;
  const title = /"(.*?)"/.exec(name)?.[1] ?? name;
  throw new Error(
    `it is in “${title.slice(0, 80)}”. Save it in WGS84, the British Grid, the Irish Grid or ITM`,
  );
}
