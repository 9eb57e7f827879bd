// Some registers give one record several rows, such as a row for each building in a listing. This makes one record
// of them, for a live search and for a copy alike.
import { isPoint, type Box } from './geo/box.ts';
import { figureIn, type Footprint } from './geo/footprint.ts';
import { packGeometry } from './geo/geometry.ts';
import { extentOf, type Parts } from './geo/parts.ts';
import { makeRecord, type HeritageRecord } from './record.ts';

/** The main part gives the location, grade and title. Shapes, summaries, types, dates and names come from all. */
export function joinedRecord(main: HeritageRecord, parts: readonly HeritageRecord[]): HeritageRecord {
  const all = <T>(valuesOf: (record: HeritageRecord) => readonly T[]): T[] => {
    const values = parts.flatMap(valuesOf);
    return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
  };
  const fields = all((record) => record.fields ?? []);
  const placed = parts.filter(({ location, bounds }) => location ?? bounds);
  return makeRecord({
    ...main,
    location: main.location ?? placed[0]?.location,
    ...shapeOf(placed),
    summary: all(({ summary }) => (summary === undefined ? [] : [summary])).join('; ') || undefined,
    types: all(({ types }) => types),
    periods: all(({ periods }) => periods),
    spans: all(({ spans }) => spans),
    places: all(({ places }) => places),
    people: all(({ people }) => people),
    fields: fields.length > 0 ? fields : undefined,
  });
}

/** One geometry with every part's points, lines and polygons, so that the record is found at any of them. */
function shapeOf(placed: readonly HeritageRecord[]): Footprint {
  const [first] = placed;
  if (!first) return {};
  if (placed.length === 1) return { bounds: first.bounds, geometry: first.geometry };
  // Grid co-ordinates are kept where there are any, since converting them twice would move them.
  const crs: Box['crs'] = placed.every(isOnGrid) ? 'BRITISH_GRID' : 'WGS84';
  const each = placed.map((record) => figureIn(record, crs).parts);
  const parts: Parts = {
    points: Float64Array.from(each.flatMap(({ points }) => [...points])),
    lines: each.flatMap(({ lines }) => lines),
    polygons: each.flatMap(({ polygons }) => polygons),
  };
  const extent = extentOf(parts);
  return isPoint(extent)
    ? {}
    : { bounds: { ...extent, crs }, boxes: undefined, geometry: packGeometry(parts, crs) };
}

function isOnGrid({ location, bounds }: HeritageRecord): boolean {
  return bounds ? bounds.crs === 'BRITISH_GRID' : location?.easting !== undefined;
}
