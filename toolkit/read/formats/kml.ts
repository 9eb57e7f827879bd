// KML and KMZ (OGC KML 2.3): each placemark is a row. Links, overlays, icons and styles are never opened.
import type { Geometry, Position } from 'geojson';
import { cellProse } from '../../../core/columns/cell-text.ts';
import type { Row } from '../../../core/columns/column-mapping.ts';
import { counted } from '../../../core/text/counted.ts';
import {
  attribute,
  elementsOf,
  rawText,
  select,
  selectOne,
  textAt,
  type XmlElement,
} from '../../../core/xml/element.ts';
import { badFile, type Table } from './table.ts';
import type { TextSource } from './text-source.ts';
import { streamElements } from './xml-stream.ts';

const WANTED = new Set(['placemark', 'networklink', 'name']);
/** Settings that GDAL stores among a placemark's data. */
const DRAWING_SETTINGS = new Set(['tessellate', 'extrude', 'visibility', 'altitudeMode', 'drawOrder']);

/** @param documents by name: a KML file, or those in a KMZ. */
export function openKml(path: string, documents: ReadonlyMap<string, TextSource>): Table {
  const encodingNotes = [...documents.values()].flatMap(({ note }) => note ?? []);
  const notes = [...encodingNotes];
  return {
    format: 'KML',
    unit: 'feature',
    notes,
    declared: () => ({ crs: 'WGS84' }),
    async *rows() {
      const folderNames = new WeakMap<XmlElement, string | undefined>();
      let place = 0;
      let links = 0;
      for (const text of documents.values()) {
        for await (const { element, ancestors } of streamElements(path, text.chunks(), WANTED)) {
          const parent = ancestors.at(-1);
          if (element.name === 'placemark') {
            const geometry = collectionOf(element);
            yield { place: ++place, cells: cellsOf(element, parent && folderNames.get(parent)), geometry };
          } else if (element.name === 'networklink') {
            if (!documents.has(textAt(element, '//href') ?? '')) links++;
          } else if (parent?.name === 'folder') {
            folderNames.set(parent, textAt(element));
          }
        }
      }
      if (links === 0) return;
      const problem = `has ${counted(links, 'link')} to other KML, and links are never followed. Download what is linked, and publish that.`;
      if (place === 0) throw badFile(path, problem);
      notes[encodingNotes.length] = `The file ${problem}`;
    },
  };
}

function cellsOf(placemark: XmlElement, folder: string | undefined): Row {
  const rawAt = (from: XmlElement, path: string): string | undefined => {
    const element = selectOne(from, path);
    return element && rawText(element);
  };
  const data = new Map<string, string | undefined>();
  for (const item of select(placemark, 'extendeddata/data'))
    data.set(attribute(item, 'name') ?? 'Data', rawAt(item, 'value'));
  for (const item of select(placemark, 'extendeddata//simpledata'))
    data.set(attribute(item, 'name') ?? 'Data', rawText(item));
  for (const name of DRAWING_SETTINGS) data.delete(name);

  const description = rawAt(placemark, 'description');
  const tabled = attributeTable(description ?? '');
  const cells = new Map([...tabled, ...data]);
  const taken = new Set([...cells.keys()].map((name) => name.toLowerCase()));
  const own = Object.entries({
    Name: rawAt(placemark, 'name'),
    Description: tabled.length > 0 ? undefined : description,
    Address: rawAt(placemark, 'address'),
    From: yearOf(textAt(placemark, 'timespan/begin')),
    To: yearOf(textAt(placemark, 'timespan/end')),
    Timestamp: textAt(placemark, 'timestamp/when'),
    // A map that was drawn by hand has no columns, and sorts its sites into folders instead.
    Folder: cells.size === 0 ? folder : undefined,
  }).flatMap(([name, value]) => {
    const isRepeat = taken.has(name.toLowerCase());
    if (!value || (isRepeat && [...cells.values()].includes(value))) return [];
    return [[isRepeat ? `Placemark ${name.toLowerCase()}` : name, value] as const];
  });
  return Object.fromEntries([...own, ...cells]);
}

/** ArcGIS writes a feature's columns into its description, as an HTML table of names and values with no prose. */
function attributeTable(html: string): [name: string, value: string | undefined][] {
  const [before = '', ...rows] = html.split(/<tr\b/i);
  const after = html.slice(html.toLowerCase().lastIndexOf('</tr>'));
  if (rows.length < 2 || [before, after].some(hasProse)) return [];
  const pairs = rows.flatMap((row): [string, string | undefined][] => {
    const cells = row.split(/<t[dh]\b[^<>]*>/i).slice(1);
    const [name, value] = cells.map((cell) => cellProse(cell.split(/<\/t[dh]>/i)[0]));
    return cells.length === 2 && name !== undefined ? [[name, value]] : [];
  });
  // Its first two rows are a heading and a frame. Any other table is left as the description, so nothing is lost.
  const isWhole = pairs.length >= Math.max(2, rows.length - 2) && new Map(pairs).size === pairs.length;
  return isWhole ? pairs : [];
}

function hasProse(html: string): boolean {
  return cellProse(html.replace(/<\/?(head|meta)\b[^<>]*>/gi, '')) !== undefined;
}

function yearOf(time: string | undefined): string | undefined {
  const year = /^-?\d+/.exec(time ?? '')?.[0];
  return year === undefined ? time : String(Number(year));
}

function collectionOf(parent: XmlElement): Geometry | undefined {
  const geometries = elementsOf(parent).flatMap((element) => geometryOf(element) ?? []);
  return geometries.length > 1 ? { type: 'GeometryCollection', geometries } : geometries[0];
}

function geometryOf(element: XmlElement): Geometry | undefined {
  switch (element.name) {
    case 'point':
      return positionsOf(element).map((coordinates): Geometry => ({ type: 'Point', coordinates }))[0];
    case 'linestring':
    case 'linearring':
      return { type: 'LineString', coordinates: positionsOf(element) };
    case 'polygon': {
      const rings = ['outer', 'inner'].flatMap((side) => select(element, `${side}boundaryis/linearring`));
      return { type: 'Polygon', coordinates: rings.map(positionsOf) };
    }
    case 'track': {
      const coordinates = select(element, 'coord').map((coord) =>
        positionOf(rawText(coord).trim().split(/\s+/)),
      );
      return { type: 'LineString', coordinates };
    }
    case 'multigeometry':
    case 'multitrack':
      return collectionOf(element);
    default:
      return undefined;
  }
}

/** The standard allows no space around the commas, but Google Earth does. */
function positionsOf(element: XmlElement): Position[] {
  const tuples = textAt(element, 'coordinates')?.replace(/ ?, ?/g, ',').split(' ') ?? [];
  return tuples.map((tuple) => positionOf(tuple.split(',')));
}

/** What is not a number becomes NaN, which leaves the row unlocated and reported. */
function positionOf([longitude, latitude]: readonly string[]): Position {
  return [longitude, latitude].map((text) => (text ? Number(text) : NaN));
}
