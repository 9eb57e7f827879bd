import { boxAround, type Box } from '../../../core/geo/box.ts';
import { crsNamed, type Crs } from '../../../core/geo/crs.ts';
import { isPlausible, locate, type Location } from '../../../core/geo/location.ts';
import type { Position } from '../../../core/geo/position.ts';
import type { Footprint } from '../../../core/geo/shape.ts';
import {
  parseGrade,
  PLACE_KINDS,
  webAddress,
  type Field,
  type HeritageRecord,
  type PlaceName,
} from '../../../core/record.ts';
import { attribute, select, selectOne, textAt, textsAt, type XmlElement } from '../../../core/xml/element.ts';
import {
  anyDates,
  coverageOf,
  degreesBox,
  firstDayOf,
  footprintOf,
  spansOf,
  type WrittenPeriod,
} from '../dataset-extent.ts';
import { FEATURE_LEVEL, FIELD_KEYWORD_TYPE, GRADE_THESAURUS, LISTED_DATE_TYPE, PHASE } from './terms.ts';

const AUTHOR_ROLES = new Set(['originator', 'author', 'principalInvestigator', 'publisher']);

/** Reads an `MD_Metadata` element: a dataset, a series or a service. */
export function readIso19139(metadata: XmlElement): Partial<HeritageRecord> {
  const about = selectOne(metadata, 'identificationInfo/*');
  const citation = selectOne(about, 'citation/*');
  const extents = select(about, 'extent/EX_Extent');
  const level = codeAt(metadata, 'hierarchyLevel') ?? 'dataset';
  const resourceType = level === FEATURE_LEVEL ? undefined : level;
  const keywords = readKeywords(about);
  const { phases, coverages } = readTimes(extents);
  const dateOf = (type: string): string | undefined =>
    select(citation, 'date/CI_Date')
      .filter((date) => codeAt(date, 'dateType') === type)
      .map((date) => firstDayOf(textAt(date, 'date')))
      .filter(Boolean)
      .sort()
      .at(-1);

  return {
    ...(textAt(metadata, 'fileIdentifier') && { uid: textAt(metadata, 'fileIdentifier') }),
    entity: resourceType ?? textAt(metadata, 'hierarchyLevelName'),
    title: textAt(citation, 'title/*'),
    summary: textAt(about, 'abstract/*'),
    description: textAt(about, 'supplementalInformation/*'),
    types: keywords.types,
    periods: keywords.periods,
    spans: spansOf(resourceType ? [...phases, ...coverages] : phases),
    places: [...keywords.places, ...extents.flatMap(readPlaceNames)],
    people: namesOf(about, (role) => AUTHOR_ROLES.has(role)),
    grade: keywords.grade,
    listed: dateOf(LISTED_DATE_TYPE),
    dates: anyDates({
      coverage: coverageOf(coverages),
      lastRevision: dateOf('revision'),
      metadataUpdate: firstDayOf(textAt(metadata, 'dateStamp')),
    }),
    ...readFootprint(about, extents),
    url: textsAt(metadata, 'distributionInfo//linkage').find(webAddress),
    images: some(
      select(about, 'graphicOverview/*').flatMap((graphic) => {
        const url = textAt(graphic, 'fileName');
        return url ? [{ url, alt: textAt(graphic, 'fileDescription') }] : [];
      }),
    ),
    rights: constraintsOf(about, 'useConstraints').join(' ') || undefined,
    identifiers: some(
      select(citation, 'identifier/*').flatMap((identifier) =>
        named(textAt(identifier, 'codeSpace') ?? 'Identifier', textsAt(identifier, 'code')),
      ),
    ),
    sources: some(textsAt(metadata, 'dataQualityInfo//LI_Source/description')),
    // Named after the MEDIN term targets that search them.
    fields: some([
      ...keywords.fields,
      ...named('ResourceType', resourceType ? [resourceType] : []),
      ...named('TopicCategory', textsAt(about, 'topicCategory')),
      ...named('Lineage', textsAt(metadata, 'dataQualityInfo//LI_Lineage/statement')),
      ...named('PublicAccessLimits', constraintsOf(about, 'accessConstraints')),
      ...named('DataOriginator', resourceType ? namesOf(about, (role) => role === 'originator') : []),
      ...named('DataFormat', textsAt(metadata, 'distributionInfo//MD_Format/name')),
    ]),
  };
}

type Keywords = Pick<HeritageRecord, 'types' | 'periods' | 'places' | 'grade'> & { fields: Field[] };

function readKeywords(about: XmlElement | undefined): Keywords {
  const groups = select(about, 'descriptiveKeywords/*').map((group) => {
    const thesaurus = textAt(group, 'thesaurusName/*/title') ?? '';
    const type = codeAt(group, 'type') ?? 'theme';
    const isGrade = thesaurus === GRADE_THESAURUS && type !== FIELD_KEYWORD_TYPE;
    return { type: isGrade ? 'grade' : type, thesaurus, values: textsAt(group, 'keyword') };
  });
  const ofType = (wanted: string): typeof groups => groups.filter(({ type }) => type === wanted);
  const apart = ['grade', 'place', 'temporal', FIELD_KEYWORD_TYPE];
  return {
    types: groups.flatMap(({ type, values }) => (apart.includes(type) ? [] : values)),
    periods: ofType('temporal').flatMap(({ values }) => values),
    places: ofType('place').flatMap(({ thesaurus, values }) => {
      const kind = PLACE_KINDS.find((name) => name === thesaurus.toUpperCase()) ?? 'LOCALITY';
      return values.map((name) => ({ kind, name }));
    }),
    grade: parseGrade(ofType('grade')[0]?.values[0] ?? ''),
    fields: ofType(FIELD_KEYWORD_TYPE).flatMap(({ thesaurus, values }) => named(thesaurus, values)),
  };
}

function readPlaceNames(extent: XmlElement): PlaceName[] {
  // MEDIN has a dataset that is about nowhere say so in this element.
  return textsAt(extent, 'geographicElement/EX_GeographicDescription/geographicIdentifier/*/code')
    .filter((name) => !/^(inapplicable|unknown)$/i.test(name))
    .map((name) => ({ kind: 'LOCALITY', name }));
}

function readTimes(extents: readonly XmlElement[]): Record<'phases' | 'coverages', WrittenPeriod[]> {
  const times: Record<'phases' | 'coverages', WrittenPeriod[]> = { phases: [], coverages: [] };
  for (const time of select(extents, 'temporalElement/*/extent/*')) {
    const end = (name: string): string | undefined =>
      textAt(time, `${name}Position`) ??
      textAt(time, `${name}//timePosition`) ??
      textAt(time, 'timePosition');
    times[textAt(time, 'name') === PHASE ? 'phases' : 'coverages'].push([end('begin'), end('end')]);
  }
  return times;
}

/** A point or an outline in a national grid is more exact than the box in degrees that must come with it. */
function readFootprint(about: XmlElement | undefined, extents: readonly XmlElement[]): Footprint {
  const geometries = select(extents, 'geographicElement/EX_BoundingPolygon/polygon/*').flatMap(
    (geometry) => readGeometry(geometry) ?? [],
  );
  const points = geometries.filter(({ positions }) => positions.length === 1);
  const outlines = geometries.flatMap(({ positions, crs }) =>
    positions.length > 1 && crs !== 'OSGB36' ? (boxAround(positions, crs) ?? []) : [],
  );
  const boxes = select(extents, 'geographicElement/EX_GeographicBoundingBox').map(readBox);
  const { location, bounds } = footprintOf(outlines.length > 0 ? outlines : boxes);
  const metres = Number(textAt(about, 'spatialResolution//distance'));
  return { location: readPoint(points, metres > 0 ? metres : undefined) ?? location, bounds };
}

interface Geometry {
  readonly crs: Crs;
  readonly positions: readonly Position[];
}

function readGeometry(geometry: XmlElement): Geometry | undefined {
  const system = attribute(geometry, 'srsName') ?? '';
  const crs = crsNamed(system);
  const numbers = [...textsAt(geometry, '//pos'), ...textsAt(geometry, '//posList')].join(' ').split(' ');
  if (!crs || (attribute(geometry, 'srsDimension') ?? '2') !== '2') return undefined;
  // EPSG puts latitude first; only OGC's own CRS84 does not.
  const latitudeFirst = !crs.endsWith('GRID') && !/crs.?84$/i.test(system);
  const positions = Array.from({ length: numbers.length / 2 }, (_, index): Position => {
    const [first, second] = [Number(numbers[index * 2]), Number(numbers[index * 2 + 1])];
    return latitudeFirst ? [second, first] : [first, second];
  });
  return positions.every((position) => isPlausible(position, crs)) ? { crs, positions } : undefined;
}

/** A point given both on the grid and in degrees is taken as it stands, so that neither is rounded again. */
function readPoint(points: readonly Geometry[], precision: number | undefined): Location | undefined {
  const [grid, degrees] = ['BRITISH_GRID', 'WGS84'].map(
    (system) => points.find(({ crs }) => crs === system)?.positions[0],
  );
  if (grid && degrees && points.length === 2) {
    return { longitude: degrees[0], latitude: degrees[1], easting: grid[0], northing: grid[1], precision };
  }
  const [point] = points;
  return point?.positions[0] && locate(point.positions[0], point.crs, precision);
}

function readBox(box: XmlElement): Box | undefined {
  return degreesBox(
    textAt(box, 'westBoundLongitude'),
    textAt(box, 'southBoundLatitude'),
    textAt(box, 'eastBoundLongitude'),
    textAt(box, 'northBoundLatitude'),
  );
}

function namesOf(about: XmlElement | undefined, hasRole: (role: string) => boolean): string[] {
  return [...select(about, 'citation/*/citedResponsibleParty/*'), ...select(about, 'pointOfContact/*')]
    .filter((party) => hasRole(codeAt(party, 'role') ?? ''))
    .flatMap((party) => [...textsAt(party, 'individualName'), ...textsAt(party, 'organisationName')]);
}

function constraintsOf(
  about: XmlElement | undefined,
  kind: 'accessConstraints' | 'useConstraints',
): string[] {
  return select(about, 'resourceConstraints/*').flatMap((constraints) => [
    ...(kind === 'useConstraints' ? textsAt(constraints, 'useLimitation') : []),
    ...(selectOne(constraints, kind) ? textsAt(constraints, 'otherConstraints') : []),
  ]);
}

/** A code is its attribute; the element's text is only a label, and is often left out. */
function codeAt(parent: XmlElement, path: string): string | undefined {
  return attribute(selectOne(parent, `${path}/*`), 'codeListValue')?.trim() || textAt(parent, path);
}

function named(name: string, values: readonly string[]): Field[] {
  return values.map((value) => ({ name, value }));
}

function some<T>(values: T[]): T[] | undefined {
  return values.length > 0 ? values : undefined;
}
