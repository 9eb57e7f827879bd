// Presents a WFS feature type as the `Layer` that families/features searches. It reads the type's description,
// takes a sample in the best format and order, and runs the trials. pager.ts then reads its pages.
import { extentIn } from '../../../core/geo/shape.ts';
import { geometryFootprint } from '../../../core/columns/geometry-footprint.ts';
import type { Box } from '../../../core/geo/box.ts';
import { quote } from '../../../core/input-error.ts';
import {
  SAMPLE_SIZE,
  type Column,
  type Dialect,
  type Feature,
  type Layer,
} from '../../families/features/feature-service.ts';
import { asSample } from '../../families/features/feature-size.ts';
import { PageSize } from '../../families/features/page-size.ts';
import type { FilterSyntax } from '../../families/ogc/filter.ts';
import type { OwsConnection } from '../../families/ogc/ows.ts';
import { columnNames } from '../../formats/column-sample.ts';
import { ProviderError, unlessRefused } from '../../provider-error.ts';
import { fetchService, noSuchType, typeNamed, type FeatureType, type Service } from './capabilities.ts';
import { GetFeature, LONGEST_FILTER_IN_ADDRESS } from './get-feature.ts';
import type { Sent } from './messages/read-features.ts';
import { NO_SCHEMA, readSchema, type Schema } from './messages/read-schema.ts';
import { Pager } from './pager.ts';
import { firstVertex, isLatitudeFirst, liesIn, placed, workingSystem } from './positions.ts';
import type { WfsSettings } from './settings.ts';
import { sortKeys } from './sort-keys.ts';
import { Trials, type Filtering } from './trials.ts';

const LONGEST_POSTED_FILTER = 60_000;
const LARGEST_PAGE = 5000;
const GEOJSON = /^(application\/(geo\+|vnd\.geo\+)?json\b.*|(geo)?json)$/i;

/** A way of asking, and the first features that it gives. */
interface Sampled {
  readonly request: GetFeature;
  readonly sent: readonly Sent[];
}

type Sampler = (request: GetFeature) => Promise<Sampled>;

export async function readLayer(
  connection: OwsConnection,
  settings: WfsSettings,
  signal: AbortSignal,
): Promise<Layer> {
  const service = await fetchService(connection, settings, signal);
  const type = chosenType(service, settings.typeName);
  const { crs, srsName } = workingSystem(type);

  const pageSize = new PageSize(settings.timeoutMs);
  const sampler: Sampler = async (request) => {
    const wanted = Math.min(SAMPLE_SIZE, settings.pageSize ?? Infinity);
    const { features } = await pageSize.fetch(wanted, signal, (size, until) =>
      request.features({}, 0, size, until),
    );
    return { request, sent: asSample(features.filter((feature) => feature !== undefined)) };
  };
  const inGml = new GetFeature(connection, {
    version: service.version,
    typeName: type.name,
    schema: NO_SCHEMA,
    srsName: type.srsName === undefined ? undefined : srsName,
  });
  const [schema = NO_SCHEMA, first] = await Promise.all([
    unlessRefused(fetchSchema(connection, service, type, signal)),
    inBestFormat(inGml, [...type.formats, ...service.formats], settings, sampler),
  ]);
  const unsorted = { ...first, request: first.request.with({ schema }) };
  const { request, sent } = await inFixedOrder(unsorted, settings, sampler);

  const isGml = request.manner.outputFormat === undefined;
  const positions = { crs, isLatitudeFirst: isLatitudeFirst(sent, type.extent, isGml) };
  const sample = sent.map((feature) => placed(feature, positions));
  const trials = new Trials(request, sent, signal);
  const [takesOffsets, boxSystem, filtering] = await Promise.all([
    trials.takesOffsets(),
    trials.boxSystem(positions, srsName),
    trials.filtering(schema.columns),
  ]);
  const { pageLimit } = service;
  const pager = new Pager(request.with({ boxSystem }), pageSize, { positions, takesOffsets, pageLimit });
  return {
    profile: { ...service.profile, title: type.title ?? type.name, description: type.description },
    columns: columnsOf(schema, sample, filtering),
    sample,
    hasGeometry: schema.geometries.length > 0 || sample.some(({ geometry }) => geometry),
    extent: believedExtent(type, sample),
    crs,
    takesBoxes: boxSystem !== undefined,
    keepsUtc: false,
    dialect: dialectOf(request.syntax, filtering),
    maxPageSize: Math.min(pageLimit ?? Infinity, LARGEST_PAGE),
    page: (selection, place, signal) => pager.page(selection, place, signal),
    first: (selection, count, signal) => pager.first(selection, count, signal),
    feature: (id, signal) => pager.feature(id, signal),
  };
}

function chosenType({ types }: Service, typeName: string | undefined): FeatureType {
  const only = types.length === 1 ? types[0] : undefined;
  const type = typeName === undefined ? only : typeNamed(types, typeName);
  if (!type) throw new ProviderError(noSuchType(types, typeName));
  return type;
}

async function fetchSchema(
  connection: OwsConnection,
  { version }: Service,
  { name }: FeatureType,
  signal: AbortSignal,
): Promise<Schema> {
  // The text of WFS 2.0 calls the parameter by both names, and servers differ on which they read.
  const names = { typeName: name, typeNames: version === '2.0.0' ? name : undefined };
  const reply = await connection.get(
    { service: 'WFS', version, request: 'DescribeFeatureType', ...names },
    signal,
  );
  return readSchema(await connection.read(reply, 'schema', signal), name);
}

/** GeoJSON is smaller and quicker to read. MapServer's may have no ids, though, which its GML does have. */
async function inBestFormat(
  inGml: GetFeature,
  offered: readonly string[],
  { format }: WfsSettings,
  sampler: Sampler,
): Promise<Sampled> {
  const outputFormat = offered.find((name) => GEOJSON.test(name));
  if (format === 'geojson') return sampler(inGml.with({ outputFormat: outputFormat ?? 'application/json' }));
  if (format === 'gml' || outputFormat === undefined) return sampler(inGml);
  const hasIds = ({ sent }: Sampled): boolean => sent.every(({ id }) => id !== undefined);
  const json = await unlessRefused(sampler(inGml.with({ outputFormat })));
  if (!json) return sampler(inGml);
  if (hasIds(json)) return json;
  const gml = await unlessRefused(sampler(inGml));
  return gml && gml.sent.length > 0 && hasIds(gml) ? gml : json;
}

/** A server that cannot sort is read in its own order, and the gateway notices if that shifts between pages. */
async function inFixedOrder(unsorted: Sampled, { sortBy }: WfsSettings, sampler: Sampler): Promise<Sampled> {
  const { request, sent } = unsorted;
  const { columns } = request.manner.schema;
  if (sortBy) {
    const unknown = sortBy.find((key) => columns.length > 0 && !columns.some(({ name }) => name === key));
    if (unknown === undefined) return sampler(request.with({ sortBy }));
    throw new ProviderError(
      `The provider's "sortBy" setting names ${quote(unknown)}, which its service does not have.`,
    );
  }
  for (const keys of sortKeys(columns, sent)) {
    const sorted = await unlessRefused(sampler(request.with({ sortBy: keys })));
    if (sorted && (sorted.sent.length > 0 || sent.length === 0)) return sorted;
  }
  return unsorted;
}

/** The described properties, and any others that the sample shows. Only the first kind can be filtered on. */
function columnsOf(
  schema: Schema,
  sample: readonly Feature[],
  { compares, matchesWords }: Filtering,
): Column[] {
  const rows = sample.map(({ row }) => row);
  const described = new Map(schema.columns.map((column) => [column.name, column]));
  // Only a pattern finds a value that has been padded with spaces.
  const isPadded = (name: string): boolean =>
    rows.some(({ [name]: value }) => typeof value === 'string' && value.endsWith(' '));
  return columnNames(rows, [...described.keys()]).map((name) => {
    const canFilter = compares && (matchesWords || !isPadded(name));
    return (canFilter ? described.get(name) : undefined) ?? { name };
  });
}

/** A search outside the extent is skipped, so one that the sample shows to be wrong is not used. */
function believedExtent({ extent }: FeatureType, sample: readonly Feature[]): Box | undefined {
  const fits = ({ geometry, crs }: Feature): boolean => {
    const vertex = firstVertex(geometry, 'WGS84');
    const point = vertex && { type: 'Point', coordinates: [vertex.minX, vertex.minY] };
    const footprint = geometryFootprint(point, { grid: 'BRITISH_GRID', datum: 'WGS84' }, crs);
    const degrees = footprint && extentIn(footprint, 'WGS84');
    return !degrees || (extent !== undefined && liesIn(degrees, extent));
  };
  return sample.every(fits) ? extent : undefined;
}

function dialectOf(syntax: FilterSyntax, { matchesWords, takesPosts }: Filtering): Dialect {
  return {
    syntax,
    like: matchesWords ? (identifier, pattern) => syntax.like(identifier, pattern, 'false') : undefined,
    day: (day, type) => syntax.text(type === 'date' ? day : `${day}T00:00:00Z`),
    maxLength: takesPosts ? LONGEST_POSTED_FILTER : LONGEST_FILTER_IN_ADDRESS,
  };
}
