// Presents an ArcGIS layer as the `Layer` that families/features searches. It pages by offset where the
// server allows that, and otherwise by object id. connection.ts sends the requests, and messages.ts checks
// the replies.
import { LRUCache } from 'lru-cache';
import type { Box } from '../../../core/geo/box.ts';
import { crsNamed } from '../../../core/geo/crs.ts';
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
import { ProviderError } from '../../provider-error.ts';
import type { Profile } from '../../provider.ts';
import type { Connection, Parameters } from './connection.ts';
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

/** One layer of a FeatureServer or MapServer. A cursor is the object id that the next page starts after. */
export class ArcgisLayer implements Layer {
  readonly dialect = STANDARD_SQL;
  readonly profile: Profile;
  readonly columns: readonly Column[];
  readonly hasGeometry: boolean;
  readonly extent: Box | undefined;
  readonly crs: Box['crs'];
  readonly keepsUtc: boolean;
  readonly maxPageSize: number;
  sample: readonly Feature[] = [];
  readonly #connection: Connection;
  readonly #fields: LayerFields;
  readonly #wkid: string;
  readonly #idField: string;
  readonly #takesOffsets: boolean;
  /** The object ids of the searches being paged. */
  readonly #idLists = new LRUCache<string, number[]>({ max: ID_LISTS_KEPT, ttl: ID_LIST_LIFETIME_MS });

  static async read(connection: Connection, signal: AbortSignal): Promise<ArcgisLayer> {
    const layer = new ArcgisLayer(connection, await connection.ask('', {}, layerInfo, signal));
    const first = layer.#takesOffsets ? layer.#range(0, SAMPLE_SIZE) : {};
    const { features } = await layer.#query(
      { where: EVERY_FEATURE, returnGeometry: 'false', ...first },
      signal,
    );
    layer.sample = features.slice(0, SAMPLE_SIZE);
    return layer;
  }

  private constructor(connection: Connection, info: LayerInfo) {
    const { crs, wkid } = workingSystem(info);
    const { supportsPagination, supportsOrderBy } = info.advancedQueryCapabilities ?? {};
    const idField = info.fields.find(({ type }) => type === 'esriFieldTypeOID')?.name ?? info.objectIdField;
    if (!idField) throw new ProviderError("The provider's layer has no object ids, so it cannot be paged.");
    this.#connection = connection;
    this.#fields = new LayerFields(info);
    this.#wkid = String(wkid);
    this.#idField = idField;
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
    const { offset, count, cursor } = place;
    if (!this.#takesOffsets || cursor !== undefined) return this.#pageByIds(search, place, signal);

    const [{ exceeded, ...page }, total] = await Promise.all([
      this.#query({ ...search, ...this.#range(offset, count) }, signal),
      offset === 0 ? this.#count(search, signal) : undefined,
    ]);
    const whole = { ...page, total };
    // The server may send a short page with more to come because it cut the page for size, or because it
    // dropped features after applying the offset. The two cases need different next offsets and look the
    // same, so the remaining pages are fetched by id.
    if (!exceeded || page.features.length + page.unreadable >= count) return whole;
    const after = page.features.at(-1)?.id;
    return after === undefined ? this.#pageByIds(search, place, signal) : { ...whole, cursor: after };
  }

  async feature(id: string, signal: AbortSignal): Promise<Feature | undefined> {
    if (!/^\d{1,15}$/.test(id)) return undefined;
    return (await this.#query({ where: EVERY_FEATURE, objectIds: id }, signal)).features[0];
  }

  async #pageByIds(
    search: Parameters,
    { token, offset, count, cursor }: PagePlace,
    signal: AbortSignal,
  ): Promise<FeaturePage> {
    const all = this.#idLists.get(token) ?? (await this.#idsOf(search, signal));
    this.#idLists.set(token, all);
    const rest = cursor === undefined ? all.slice(offset) : all.filter((id) => id > Number(cursor));
    const wanted = rest.slice(0, count).map(String);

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
    const features = wanted.flatMap((id) => found.get(id) ?? []);
    const unreadable = wanted.length - features.length;
    return { features, unreadable, total: all.length, cursor: wanted.at(-1), last: rest.length <= count };
  }

  /**
   * Lists the object ids of all matches, in order. A server lists far more ids than features, but it may
   * still cut the list short. That would lose records, so the search is then refused.
   */
  async #idsOf(search: Parameters, signal: AbortSignal): Promise<number[]> {
    const reply = await this.#connection.ask(
      '/query',
      { ...search, returnIdsOnly: 'true' },
      objectIds,
      signal,
    );
    const ids = (reply.objectIds ?? []).sort((a, b) => a - b);
    if (reply.exceededTransferLimit && ids.length < (await this.#count(search, signal))) {
      throw new ProviderError(
        'The provider found more records than it will list, so the search must be narrower.',
        { unsupported: true },
      );
    }
    return ids;
  }

  async #count(search: Parameters, signal: AbortSignal): Promise<number> {
    return (
      await this.#connection.ask('/query', { ...search, returnCountOnly: 'true' }, featureCount, signal)
    ).count;
  }

  async #query(
    parameters: Parameters,
    signal: AbortSignal,
  ): Promise<{ features: Feature[]; unreadable: number; exceeded: boolean }> {
    const output = { outFields: '*', returnGeometry: 'true', outSR: this.#wkid };
    const set = await this.#connection.ask('/query', { ...output, ...parameters }, featureSet, signal);
    const crs = set.spatialReference ? crsNamed(String(set.spatialReference)) : this.crs;
    const features = set.features.flatMap((source) => {
      const { attributes, geometry } = esriFeature.safeParse(source).data ?? {};
      const id = attributes?.[this.#idField];
      if (geometry && !crs)
        throw new ProviderError('The provider sent positions in a system that was not asked for.');
      if (!attributes || (typeof id !== 'number' && typeof id !== 'string')) return [];
      return {
        id: String(id),
        row: this.#fields.row(attributes),
        geometry: asGeoJson(geometry),
        crs,
        source,
      };
    });
    return {
      features,
      unreadable: set.features.length - features.length,
      exceeded: set.exceededTransferLimit === true,
    };
  }

  #range(offset: number, count: number): Parameters {
    return { orderByFields: this.#idField, resultOffset: String(offset), resultRecordCount: String(count) };
  }

  /** The matcher judges an area by its bounds, so the server is asked to do the same. */
  #envelope({ minX, minY, maxX, maxY }: Box): Parameters {
    return {
      geometry: [minX, minY, maxX, maxY].join(),
      geometryType: 'esriGeometryEnvelope',
      spatialRel: 'esriSpatialRelEnvelopeIntersects',
      inSR: this.#wkid,
    };
  }
}
