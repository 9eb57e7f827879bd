// Presents an ArcGIS layer as the `Layer` that families/features searches. It pages by offset where the
// server allows that, and otherwise by object id. connection.ts sends the requests, and messages.ts checks
// the replies.
import { randomUUID } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { z } from 'zod';
import type { Box } from '../../../core/geo/box.ts';
import { crsNamed } from '../../../core/geo/crs.ts';
import { mapInSlices } from '../../../core/steps.ts';
import { asSample, isReadable } from '../../families/features/feature-size.ts';
import { PageSize } from '../../families/features/page-size.ts';
import { plainText } from '../../families/features/plain-text.ts';
import {
  SAMPLE_SIZE,
  type Column,
  type Dialect,
  type Feature,
  type FeaturePage,
  type Layer,
  type PagePlace,
  type Selection,
} from '../../families/features/feature-service.ts';
import { ProviderError, unlessRefused } from '../../provider-error.ts';
import type { Profile } from '../../provider.ts';
import { OffsetsRefused, type Connection, type Parameters } from './connection.ts';
import { asGeoJson, extentOf, workingSystem } from './geometry.ts';
import { LayerFields } from './layer-fields.ts';
import { esriFeature, featureCount, featureSet, layerInfo, objectIds, type LayerInfo } from './messages.ts';

/** ArcGIS's "standardized queries", which it translates for whatever database lies behind. */
const STANDARD_SQL: Dialect = {
  like: (identifier, pattern) => `UPPER(${identifier}) LIKE '${pattern}'`,
  day: (day, type) => (type === 'date' ? `DATE '${day}'` : `TIMESTAMP '${day} 00:00:00'`),
  maxLength: 16_000,
};
const USUAL_MAX_RECORDS = 1000;
const EVERY_FEATURE = '1=1';
const ID_LISTS_KEPT = 16;
const ID_LIST_LIFETIME_MS = 300_000;
/** A layer that cannot page sends as many features as it likes. Up to this many are kept as its sample. */
const LARGEST_SAMPLE = 1000;

interface Reply {
  readonly features: Feature[];
  readonly unreadable: number;
  /** The server says that there are more. */
  readonly exceeded: boolean;
}

/**
 * One layer of a FeatureServer or MapServer. A cursor is the object id that the next page starts after. While
 * a search is read by offset, the id of its first feature comes before that: "17..520".
 */
export class ArcgisLayer implements Layer {
  readonly dialect = STANDARD_SQL;
  readonly profile: Profile;
  readonly columns: readonly Column[];
  readonly hasGeometry: boolean;
  readonly extent: Box | undefined;
  readonly crs: Box['crs'];
  readonly keepsUtc: boolean;
  readonly maxPageSize: number;
  readonly takesBoxes = true;
  sample: readonly Feature[] = [];
  isSampledWhole = false;
  readonly #connection: Connection;
  readonly #fields: LayerFields;
  readonly #wkid: string;
  readonly #idField: string;
  /** What goes with every query. */
  readonly #standing: Parameters;
  readonly #pageSize: PageSize;
  #takesOffsets: boolean;
  /** The object ids of the searches being paged. */
  readonly #idLists = new LRUCache<string, Float64Array>({ max: ID_LISTS_KEPT, ttl: ID_LIST_LIFETIME_MS });

  static async read(connection: Connection, timeoutMs: number, signal: AbortSignal): Promise<ArcgisLayer> {
    const layer = new ArcgisLayer(connection, await connection.ask('', {}, layerInfo, signal), timeoutMs);
    const { features, exceeded } = await layer.#firstFeatures(signal);
    layer.sample = asSample(features.slice(0, LARGEST_SAMPLE));
    const isShort =
      features.length < Math.min(layer.maxPageSize, layer.#takesOffsets ? SAMPLE_SIZE : LARGEST_SAMPLE);
    layer.isSampledWhole = isShort && !exceeded && layer.sample.length === features.length;
    return layer;
  }

  private constructor(connection: Connection, info: LayerInfo, timeoutMs: number) {
    const { crs, wkid } = workingSystem(info);
    const { supportsPagination, supportsOrderBy } = info.advancedQueryCapabilities ?? {};
    const idField = info.fields.find(({ type }) => type === 'esriFieldTypeOID')?.name ?? info.objectIdField;
    if (!idField) throw new ProviderError("The provider's layer has no object ids, so it cannot be paged.");
    this.#connection = connection;
    this.#pageSize = new PageSize(timeoutMs);
    this.#fields = new LayerFields(info);
    this.#wkid = String(wkid);
    this.#idField = idField;
    // Such a layer refuses any client that does not promise to take its dates as they are written.
    this.#standing = info.datesInUnknownTimeZone ? { timeReferenceUnknownClient: 'true' } : {};
    // Offsets mean nothing without an order.
    this.#takesOffsets = supportsPagination === true && supportsOrderBy !== false;
    this.profile = {
      title: plainText(info.name),
      description: plainText(info.description),
      rights: plainText(info.copyrightText),
    };
    this.columns = this.#fields.columns;
    this.hasGeometry = Boolean(info.geometryType);
    this.extent = extentOf(info);
    this.crs = crs;
    const { timeZone, respectsDaylightSaving } = info.dateFieldsTimeReference ?? {};
    this.keepsUtc = !respectsDaylightSaving && /UTC$/.test(timeZone ?? 'UTC');
    this.maxPageSize = info.maxRecordCount ?? USUAL_MAX_RECORDS;
  }

  async page(
    { where = EVERY_FEATURE, box }: Selection,
    place: PagePlace,
    signal: AbortSignal,
  ): Promise<FeaturePage> {
    const search = { where, ...(box && this.#envelope(box)) };
    const [after, firstId] = place.cursor?.split('..').reverse() ?? [];
    // Ids ascend, so a page that begins early is one that starts after the id before.
    const idBefore = after !== undefined && place.beginsEarly ? String(Number(after) - 1) : after;
    const byIds = (): Promise<FeaturePage> => this.#pageByIds(search, { ...place, cursor: idBefore }, signal);
    const hasLeftOffsets = after !== undefined && firstId === undefined;
    if (!this.#takesOffsets || hasLeftOffsets) return byIds();

    const { offset, count } = place;
    const [{ features, unreadable, exceeded, size }, counted] = await Promise.all([
      this.#pageSize.fetch(count, signal, async (size, until) => {
        const reply = await this.#query({ ...search, ...this.#range(offset, size) }, until);
        return { ...reply, size };
      }),
      offset === 0 ? this.#countIfAble(search, signal) : undefined,
    ]);
    const [first, last] = [features[0]?.id, features.at(-1)?.id];
    const received = features.length + unreadable;
    // A server that ignores the offset sends the first page again.
    if (first !== undefined && first === firstId) return byIds();
    // If features have come or gone since the last page, their ids still say which are yet to be read.
    if (place.beginsEarly && first !== after) return byIds();

    // Some servers count no further than they would send, which shows as a count of just one page.
    const mayBePageSize =
      counted === this.maxPageSize || (counted === received && (exceeded || received === size));
    const total = mayBePageSize ? await this.#countByIds(search, signal) : counted;
    // The server may send a short page with more to come because it cut the page for size, or because it
    // dropped features after applying the offset. The two cases need different next offsets and look the
    // same, so the remaining pages are fetched by id.
    const wasCut = exceeded && received < size;
    if (last === undefined) return wasCut ? byIds() : { features, unreadable, total };
    if (wasCut) return { features, unreadable, total, cursor: last };
    return {
      features,
      unreadable,
      total,
      cursor: `${firstId ?? first ?? last}..${last}`,
      goesByOffset: true,
    };
  }

  async first(selection: Selection, count: number, signal: AbortSignal): Promise<readonly Feature[]> {
    return (await this.page(selection, { token: randomUUID(), offset: 0, count }, signal)).features;
  }

  async feature(id: string, signal: AbortSignal): Promise<Feature | undefined> {
    if (!/^\d{1,15}$/.test(id)) return undefined;
    return (await this.#query({ where: EVERY_FEATURE, objectIds: id }, signal)).features[0];
  }

  /** Some features without their geometry, by which to recognise the columns. */
  async #firstFeatures(signal: AbortSignal): Promise<Reply> {
    const all = { where: EVERY_FEATURE, returnGeometry: 'false' };
    if (!this.#takesOffsets) return this.#query(all, signal);
    try {
      return await this.#pageSize.fetch(SAMPLE_SIZE, signal, async (size, until) => {
        const reply = await this.#query({ ...all, ...this.#range(0, size) }, until);
        return { ...reply, exceeded: reply.exceeded || reply.features.length >= size };
      });
    } catch (error) {
      if (!(error instanceof OffsetsRefused)) throw error;
      this.#takesOffsets = false;
      return this.#query(all, signal);
    }
  }

  async #pageByIds(
    search: Parameters,
    { token, offset, count, cursor }: PagePlace,
    signal: AbortSignal,
  ): Promise<FeaturePage> {
    const all = this.#idLists.get(token) ?? (await this.#idsOf(search, signal));
    this.#idLists.set(token, all);
    const rest = cursor === undefined ? all.slice(offset) : all.filter((id) => id > Number(cursor));
    return this.#pageSize.fetch(count, signal, async (size, until) => {
      const wanted = Array.from(rest.subarray(0, size), String);
      const features = await this.#featuresWithIds(wanted, until);
      const unreadable = wanted.length - features.length;
      return { features, unreadable, total: all.length, cursor: wanted.at(-1), last: rest.length <= size };
    });
  }

  async #featuresWithIds(wanted: readonly string[], signal: AbortSignal): Promise<Feature[]> {
    // A reply may be cut for size, so the missing ids are asked for again while each reply brings more.
    const found = new Map<string | undefined, Feature>();
    for (let missing = wanted; missing.length > 0;) {
      const { features, exceeded } = await this.#query(
        { where: EVERY_FEATURE, objectIds: missing.join() },
        signal,
      );
      for (const feature of features) found.set(feature.id, feature);
      const stillMissing = missing.filter((id) => !found.has(id));
      missing = exceeded && stillMissing.length < missing.length ? stillMissing : [];
    }
    return wanted.flatMap((id) => found.get(id) ?? []);
  }

  /**
   * Lists the object ids of all matches, in order. A server lists far more ids than features, but it may
   * still cut the list short. That would lose records, so the search is then refused.
   */
  async #idsOf(search: Parameters, signal: AbortSignal): Promise<Float64Array> {
    const { ids, mayBeCut } = await this.#listIds(search, signal);
    if (mayBeCut && ids.length < (await this.#count(search, signal))) {
      throw new ProviderError(
        'The provider found more records than it will list, so the search must be narrower.',
        { unsupported: true },
      );
    }
    return ids;
  }

  async #listIds(search: Parameters, signal: AbortSignal): Promise<{ ids: Float64Array; mayBeCut: boolean }> {
    const reply = await this.#ask({ ...search, returnIdsOnly: 'true' }, objectIds, signal);
    const ids = Float64Array.from(reply.objectIds ?? []).sort();
    return { ids, mayBeCut: reply.exceededTransferLimit === true || ids.length === this.maxPageSize };
  }

  async #count(search: Parameters, signal: AbortSignal): Promise<number> {
    return (await this.#ask({ ...search, returnCountOnly: 'true' }, featureCount, signal)).count;
  }

  /** Undefined if the server can neither count its matches nor list them. The gateway then counts as it reads. */
  async #countIfAble(search: Parameters, signal: AbortSignal): Promise<number | undefined> {
    return (await unlessRefused(this.#count(search, signal))) ?? this.#countByIds(search, signal);
  }

  async #countByIds(search: Parameters, signal: AbortSignal): Promise<number | undefined> {
    const listed = await unlessRefused(this.#listIds(search, signal));
    return listed?.mayBeCut ? undefined : listed?.ids.length;
  }

  async #query(parameters: Parameters, signal: AbortSignal): Promise<Reply> {
    const output = { outFields: '*', returnGeometry: 'true', outSR: this.#wkid };
    const set = await this.#ask({ ...output, ...parameters }, featureSet, signal);
    const crs = set.spatialReference ? crsNamed(String(set.spatialReference)) : this.crs;
    const read = (source: unknown): Feature | undefined => {
      const { attributes, geometry } = esriFeature.safeParse(source).data ?? {};
      const id = attributes?.[this.#idField];
      if (geometry && !crs)
        throw new ProviderError('The provider sent positions in a system that was not asked for.');
      if (!attributes || (typeof id !== 'number' && typeof id !== 'string')) return undefined;
      if (!isReadable({ row: attributes, geometry })) return undefined;
      return {
        id: String(id),
        row: this.#fields.row(attributes),
        geometry: asGeoJson(geometry),
        crs,
        source,
      };
    };
    const features = (await mapInSlices(set.features, read, signal)).filter(
      (feature) => feature !== undefined,
    );
    return {
      features,
      unreadable: set.features.length - features.length,
      exceeded: set.exceededTransferLimit === true,
    };
  }

  #ask<T>(parameters: Parameters, shape: z.ZodType<T>, signal: AbortSignal): Promise<T> {
    return this.#connection.ask('/query', { ...parameters, ...this.#standing }, shape, signal);
  }

  #range(offset: number, count: number): Parameters {
    return { orderByFields: this.#idField, resultOffset: String(offset), resultRecordCount: String(count) };
  }

  /** A broken outline is judged by its bounds, so the server is asked to compare envelopes. */
  #envelope({ minX, minY, maxX, maxY }: Box): Parameters {
    return {
      geometry: [minX, minY, maxX, maxY].join(),
      geometryType: 'esriGeometryEnvelope',
      spatialRel: 'esriSpatialRelEnvelopeIntersects',
      inSR: this.#wkid,
    };
  }
}
