import { boxIn, outlineOf, type Box } from '../../../core/geo/box.ts';
import { toGeoJson } from '../../../core/geo/geojson.ts';
import type { Geometry } from '../../../core/geo/geometry.ts';
import { formatGridRef, type Grid } from '../../../core/geo/grid-ref.ts';
import { localGridRef } from '../../../core/geo/local-grid.ts';
import { isNearBritain, positionIn, type Location } from '../../../core/geo/location.ts';
import { InputError, quote } from '../../../core/input-error.ts';
import { inTurn } from '../../../core/in-turn.ts';
import { envelopeOf } from '../../../core/time/years.ts';
import { visitorAt } from '../../access/visitor-at.ts';
import { lastUpdate } from '../../../core/table/sort-keys.ts';
import { measureFrom } from '../../../core/query/measure.ts';
import { isUnsupported } from '../../search/lookups.ts';
import { gradeValue } from '../../../core/table/facet-values.ts';
import type { GqlResolvers } from '../generated.ts';
import { withOutline } from '../load-outline.ts';

/** The Irish Grid's fifth column of squares lies over Wales and Cornwall, where no one uses it. */
const IRISH_GRID_EAST = 400_000;

export const recordResolvers: GqlResolvers = {
  Query: {
    async record(_, { provider, uid }, { engine, details, visitor }) {
      const source = engine.source(provider);
      const detail = uid.trim() ? await details.load(source, uid, visitor) : null;
      return detail && { record: detail.record, source, visitor };
    },
  },

  Record: {
    id: ({ source, record }) => `${source.id}:${record.uid}`,
    uid: ({ record }) => record.uid,
    provider: ({ source }) => source,
    entity: ({ record }) => record.entity,
    title: ({ record }) => record.title,
    summary: ({ record }) => record.summary ?? record.description,
    types: ({ record }) => record.types,
    periods: ({ record }) => record.periods,
    years: ({ record }) => envelopeOf(record.spans),
    places: ({ record }) => record.places,
    people: ({ record }) => record.people,
    designation: ({ record: { grade, listed } }) =>
      (grade ?? listed) ? { grade: grade && gradeValue(grade), listed } : null,
    identifiers: ({ record }) => record.identifiers ?? [],
    location: ({ record }) => record.location,
    bounds: ({ record }) => record.bounds && onGridIfItFits(record.bounds),
    url: ({ record }) => record.url,
    images: ({ record }) => record.images ?? [],
    feedbackUrl: ({ source, record }) => source.provider.feedbackUrl?.(record.uid),
    rights: ({ source, record }) => record.rights ?? source.profile.rights,
    updated: ({ record }) => lastUpdate(record),

    async geometry(model, { crs }) {
      const { geometry } = await withOutline(model);
      return geometry && inTurn(() => geoJsonOf(geometry, crs));
    },

    async distance(model, _, { pace }) {
      const { snapshot, listed, record } = model;
      if (listed) {
        const [distance] = await listed.list.rows.distances(Uint32Array.of(listed.row));
        return Number.isNaN(distance) ? undefined : distance;
      }
      const measure = snapshot && measureFrom(snapshot.search.session.query);
      if (!measure || !record.bounds) return measure?.(record);
      return withOutline(model).then((whole) => pace.run(() => measure(whole)));
    },

    async detail(model, _, { details, visitor: asking }) {
      // The search may have been another user's first.
      const visitor = visitorAt(model.visitor.level, asking);
      try {
        const detail = await details.load(model.source, model.record.uid, visitor);
        return detail && { ...model, record: detail.record, detail, visitor };
      } catch (error) {
        if (isUnsupported(error)) return model;
        throw error;
      }
    },
  },

  RecordDetail: {
    description: ({ record }) => record.description ?? record.summary,
    sources: ({ record }) => record.sources ?? [],
    fields: ({ record }) => record.fields ?? [],
    html: ({ source, detail, visitor }, _, { lookups, signal }) =>
      detail && lookups.recordHtml(source, detail, visitor, signal),

    async source({ source, record, detail, visitor }, { format }, { details }) {
      if (!format || !detail) return detail?.source;
      const { formats = [] } = source.profile;
      const known = formats.find((name) => name.toLowerCase() === format.toLowerCase());
      if (known) return (await details.load(source, record.uid, visitor, known))?.source;
      const choice = formats.length > 0 ? `Choose from ${formats.join(', ')}.` : 'Leave it out.';
      throw new InputError('BAD_ARGUMENT', `${source.title} has no format ${quote(format)}. ${choice}`);
    },
  },

  Location: {
    gridRef: (location) => gridRefOf(location, 'BRITISH_GRID'),
    irishGridRef: (location) => gridRefOf(location, 'IRISH_GRID'),
    localGridRef: (location) => localGridRef(location),
    precision: ({ precision }) => (precision === undefined ? null : Math.ceil(precision)),
  },
};

function geoJsonOf(geometry: Geometry, crs: Box['crs']): object {
  const json = toGeoJson(geometry, crs);
  if (json) return json;
  throw new InputError(
    'BAD_ARGUMENT',
    `This outline reaches too far from Britain for ${crs}. Ask for it in WGS84.`,
  );
}

function gridRefOf(location: Location, grid: Grid): string | undefined {
  const position = positionIn(location, grid);
  if (!position || (grid === 'IRISH_GRID' && position[0] >= IRISH_GRID_EAST)) return undefined;
  return formatGridRef(position, grid, location.precision);
}

/** An extent that reaches far beyond Britain stays in degrees. */
function onGridIfItFits(box: Box): Box | undefined {
  return box.crs === 'WGS84' && !outlineOf(box, 1).every(isNearBritain) ? box : boxIn(box, 'BRITISH_GRID');
}
