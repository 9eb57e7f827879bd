// Reads a reply to GetFeature, in GeoJSON or GML. Positions are left in the order in which they were written.
import { z } from 'zod';
import type { Row } from '../../../../core/columns/column-mapping.ts';
import { mapInSlices } from '../../../../core/steps.ts';
import { attribute, elementsOf, rawText, selectOne, type XmlElement } from '../../../../core/xml/element.ts';
import { isSmallXml } from '../../../../core/xml/limits.ts';
import { writeXml } from '../../../../core/xml/write-xml.ts';
import type { Feature } from '../../../families/features/feature-service.ts';
import { isReadable, MAX_FEATURES } from '../../../families/features/feature-size.ts';
import { countIn, type OwsConnection } from '../../../families/ogc/ows.ts';
import { gmlAsWritten } from '../../../formats/iso19139/read-gml.ts';
import { ReplyTooLarge } from '../../../provider-error.ts';
import type { HttpReply } from '../../../transport/http/http-client.ts';
import { readJsonInSlices } from '../../../transport/http/read-json.ts';
import type { Schema } from './read-schema.ts';

export interface Sent extends Omit<Feature, 'crs' | 'source'> {
  /** The system that the reply names for the geometry. */
  readonly srsName?: string;
  /** Few features are ever shown as they were sent, so this is made on demand. */
  source(): unknown;
}

export interface Collection {
  /** With a gap for each that could not be read. */
  readonly features: readonly (Sent | undefined)[];
  readonly numberMatched: number | undefined;
}

const count = z.int().nonnegative().optional().catch(undefined);
const geoJsonCollection = z.object({
  features: z.array(z.unknown()),
  numberMatched: count,
  /** GeoServer's name for it in WFS 1.1. */
  totalFeatures: count,
  crs: z
    .object({ properties: z.object({ name: z.string() }) })
    .optional()
    .catch(undefined),
});
const geoJsonFeature = z.object({
  type: z.literal('Feature'),
  id: z.union([z.string(), z.number()]).nullish(),
  properties: z.record(z.string(), z.unknown()).nullish(),
  geometry: z.unknown().optional(),
});

const MEMBERS = /^(member|featuremembers?)$/;
const GEOMETRY = /^(multi)?(point|linestring|curve|polygon|surface|geometry)$/;
/** GeoServer makes these up afresh for each reply when a table has no primary key. */
const PASSING_ID = /\.fid-+[\da-f]+_/;
/** XML Schema lets a date have a time zone, as in "1976-12-07Z". */
const ZONED_DATE = /^(\d{4}-\d\d-\d\d)(Z|[+-]\d\d:\d\d)$/;
/** A geometry is read in one step. This much text is about 250,000 vertices. */
const MAX_GEOMETRY_LENGTH = 6 * 1024 * 1024;
const OPENING_BYTES = 100;

/** A server that is asked for GeoJSON still reports its errors in XML, so the reply itself says which it is. */
export async function readFeatures(
  reply: HttpReply,
  connection: OwsConnection,
  schema: Schema,
  signal: AbortSignal,
): Promise<Collection> {
  if (isJson(reply)) {
    const json = await readJsonInSlices(reply, geoJsonCollection, signal, { features: MAX_FEATURES });
    const read = (source: unknown): Sent | undefined => fromGeoJson(source, json.crs?.properties.name);
    const features = await mapInSlices(json.features, read, signal);
    return { features, numberMatched: json.numberMatched ?? json.totalFeatures };
  }
  const root = await connection.read(reply, 'featurecollection', signal);
  // A member that is empty, or only a link, still takes a place in the list.
  const members = elementsOf(root)
    .filter(({ name }) => MEMBERS.test(name))
    .flatMap((holder) => (holder.name === 'featuremembers' ? elementsOf(holder) : [selectOne(holder, '*')]));
  if (members.length > MAX_FEATURES)
    throw ReplyTooLarge.having(`more than ${MAX_FEATURES.toLocaleString('en-GB')} features`);
  const features = await mapInSlices(members, (member) => member && fromGml(member, schema), signal);
  return { features, numberMatched: countIn(attribute(root, 'numberMatched')) };
}

/** The count in a reply to `resultType=hits`. In any other reply, `numberOfFeatures` counts only the page. */
export function readHits(root: XmlElement): number | undefined {
  return countIn(attribute(root, 'numberMatched') ?? attribute(root, 'numberOfFeatures'));
}

function isJson({ bytes, status }: HttpReply): boolean {
  return status < 300 && /^[^<]*\{/.test(bytes.toString('latin1', 0, OPENING_BYTES));
}

function fromGeoJson(source: unknown, srsName: string | undefined): Sent | undefined {
  const feature = geoJsonFeature.safeParse(source).data;
  if (!feature) return undefined;
  const { id, properties, geometry } = feature;
  if (!isReadable({ row: properties ?? {}, geometry })) return undefined;
  const row = withPlainDates(Object.entries(properties ?? {}));
  return { id: lastingId(id?.toString()), row, geometry, srsName, source: () => feature };
}

function fromGml(member: XmlElement, { geometries }: Schema): Sent | undefined {
  const properties = elementsOf(member).filter(({ name }) => name !== 'boundedby');
  const holdsGeometry = (property: XmlElement): boolean =>
    geometries.includes(nameOf(property)) || GEOMETRY.test(selectOne(property, '*')?.name ?? '');
  const cells = properties.filter((property) => !holdsGeometry(property));
  const drawn = properties.filter(holdsGeometry);
  const shape = selectOne(drawn.find((property) => nameOf(property) === geometries[0]) ?? drawn[0], '*');
  if (!isSmallXml({ ...member, children: cells })) return undefined;
  if (shape && rawText(shape).length > MAX_GEOMETRY_LENGTH) return undefined;

  const row = withPlainDates(valuesIn(cells));
  const { json: geometry, srsName } = shape ? gmlAsWritten(shape) : {};
  if (!isReadable({ row, geometry })) return undefined;
  const id = lastingId(attribute(member, 'id') ?? attribute(member, 'fid'));
  return { id, row, geometry, srsName, source: () => writeXml(member) };
}

/** Padding is kept, as a filter must match it. A property that is repeated gives a list. */
function valuesIn(cells: readonly XmlElement[]): [string, unknown][] {
  const values = new Map<string, string[]>();
  for (const cell of cells) {
    const text = selectOne(cell, '*') ? rawText(cell).trim() : rawText(cell);
    const texts = values.get(nameOf(cell)) ?? [];
    values.set(nameOf(cell), texts);
    if (attribute(cell, 'nil') !== 'true') texts.push(text || (attribute(cell, 'href') ?? ''));
  }
  return [...values].map(([name, texts]) => [name, texts.length > 1 ? texts : (texts[0] ?? null)]);
}

function withPlainDates(cells: readonly (readonly [string, unknown])[]): Row {
  return Object.fromEntries(
    cells.map(([name, value]) => [name, typeof value === 'string' ? value.replace(ZONED_DATE, '$1') : value]),
  );
}

function nameOf({ tag }: XmlElement): string {
  return tag.slice(tag.indexOf(':') + 1);
}

function lastingId(id: string | undefined): string | undefined {
  return id === undefined || PASSING_ID.test(id) ? undefined : id;
}
