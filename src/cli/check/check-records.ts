import { padded } from '../../../core/geo/box.ts';
import { isNearBritain, type Location } from '../../../core/geo/location.ts';
import { enclosingBox, touches } from '../../../core/geo/shape.ts';
import { quote } from '../../../core/input-error.ts';
import { hasAspect } from '../../../core/query/aspects.ts';
import type { HeritageRecord } from '../../../core/record.ts';
import type { Gazetteer } from '../../../core/vocabulary/gazetteer.ts';
import type { Coverage } from '../../../providers/provider.ts';
import { ok, skipped, warning, type Verdict } from './finding.ts';

/** Boundaries are generalised, counties have been redrawn, and wrecks lie offshore. */
const COUNTY_MARGIN = 30_000;
const CHECK_POSITION = 'Check which fields hold its position, in what order and in what system.';

const PARTS: Readonly<Record<string, (record: HeritageRecord) => unknown>> = {
  title: ({ title }) => title,
  description: ({ summary, description }) => summary ?? description,
  types: ({ types }) => types.length,
  periods: ({ periods }) => periods.length,
  years: ({ spans }) => spans.length,
  county: (record) => hasAspect(record, 'county'),
  district: (record) => hasAspect(record, 'district'),
  parish: (record) => hasAspect(record, 'parish'),
  people: ({ people }) => people.length,
  grade: ({ grade }) => grade,
  listed: ({ listed }) => listed,
  position: (record) => hasAspect(record, 'location'),
  link: ({ url }) => url,
  images: ({ images }) => images?.length,
};

/** Which parts of some records were recognised, and which of the provider's own fields were not. */
export function checkRecords(records: readonly HeritageRecord[]): Verdict {
  const summary = describeParts(records);
  if (new Set(records.map(({ uid }) => uid)).size < records.length) {
    return warning(summary, 'Some share an id, and would be taken for one. Name a unique field as the uid.');
  }
  if (!records.some(({ title }) => title))
    return warning(summary, 'None has a title. Name its field in `fields`.');
  const garbled = /\uFFFD|Ã[\u0080-¿]|â€/.test(JSON.stringify(records));
  return garbled ? warning(summary, 'Some accented letters are garbled. Set `charset`.') : ok(summary);
}

export function describeParts(records: readonly HeritageRecord[]): string {
  const parts = Object.entries(PARTS).flatMap(([name, isPresent]) => {
    const count = records.filter(isPresent).length;
    if (count === 0) return [];
    return count === records.length ? name : `${name} (${count} of ${records.length})`;
  });
  const others = [...new Set(records.flatMap(({ fields = [] }) => fields.map(({ name }) => name)))];
  const recognised = `recognised ${['id', ...parts].join(', ')}`;
  return others.length === 0 ? recognised : `${recognised}; kept as plain fields: ${others.join(', ')}`;
}

/** Whether positions are where the provider's coverage and the records' own counties say they should be. */
export function checkPositions(
  records: readonly HeritageRecord[],
  { bounds }: Coverage,
  gazetteer: Gazetteer,
): Verdict {
  const located = records.filter((record) => hasAspect(record, 'location'));
  const points = records.flatMap(({ location }) => location ?? []);
  if (located.length === 0) return skipped('none of these records has one that the gateway can read');

  const stray = (test: (record: HeritageRecord) => boolean): string | undefined => {
    const found = located.filter(test);
    const [first] = found;
    const at = first?.location ? ` at ${formatDegrees(first.location)}` : '';
    return first && `${found.length} of ${located.length}, such as ${quote(first.uid)}${at},`;
  };
  const abroad = stray(
    ({ location: at, bounds: own }) =>
      !own && at !== undefined && !isNearBritain([at.longitude, at.latitude]),
  );
  if (abroad) {
    const swapped = points.some(({ longitude, latitude }) => isNearBritain([latitude, longitude]));
    return warning(
      `${abroad} lie far from Britain.`,
      swapped ? 'Latitude and longitude look swapped.' : CHECK_POSITION,
    );
  }
  const uncovered = bounds && stray((record) => !touches(record, { type: 'box', box: bounds }));
  if (uncovered) {
    const advice = `${CHECK_POSITION} If they are right, widen \`coverage\`, or searches there will skip it.`;
    return warning(`${uncovered} lie outside its coverage.`, advice);
  }
  const astray = stray((record) => isFarFromItsCounty(record, gazetteer));
  if (astray) return warning(`${astray} lie far from the county that they name.`, CHECK_POSITION);
  if (points.length > 4 && new Set(points.map(formatDegrees)).size === 1) {
    return warning(`All ${points.length} are at one point.`, CHECK_POSITION);
  }
  const [first] = points;
  return ok(
    `${located.length} of ${records.length} located${first ? `, the first at ${formatDegrees(first)}` : ''}`,
  );
}

/** False when no boundary is loaded for one of its counties. */
function isFarFromItsCounty(record: HeritageRecord, gazetteer: Gazetteer): boolean {
  const counties = record.places.filter(({ kind }) => kind === 'COUNTY');
  return (
    counties.length > 0 &&
    counties.every(({ name }) => {
      const { boundary } = gazetteer.criterion('COUNTY', name);
      const box = boundary && enclosingBox(boundary, 'BRITISH_GRID');
      return box !== undefined && !touches(record, { type: 'box', box: padded(box, COUNTY_MARGIN) });
    })
  );
}

function formatDegrees({ latitude, longitude }: Location): string {
  const northSouth = `${Math.abs(latitude).toFixed(4)}°${latitude < 0 ? 'S' : 'N'}`;
  return `${northSouth} ${Math.abs(longitude).toFixed(4)}°${longitude < 0 ? 'W' : 'E'}`;
}
