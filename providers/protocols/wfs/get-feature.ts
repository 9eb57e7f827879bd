// Sends GetFeature for one feature type, in the manner that trials.ts has found the server to understand.
import { writeXml } from '../../../core/xml/write-xml.ts';
import type { Selection } from '../../families/features/feature-service.ts';
import { cornersOf, type BoxSystem } from '../../families/ogc/axis-order.ts';
import { FilterSyntax } from '../../families/ogc/filter.ts';
import { encodeParameters, type OwsConnection, type Parameters } from '../../families/ogc/ows.ts';
import type { HttpReply } from '../../transport/http/http-client.ts';
import { readFeatures, readHits, type Collection } from './messages/read-features.ts';
import type { Schema } from './messages/read-schema.ts';
import type { Version } from './settings.ts';

export interface Manner {
  readonly version: Version;
  readonly typeName: string;
  readonly schema: Schema;
  /** Absent for the system in which the features are stored. */
  readonly srsName?: string;
  /** Absent for GML. */
  readonly outputFormat?: string;
  readonly sortBy?: readonly string[];
  readonly boxSystem?: BoxSystem;
  /** Send even a short request in the body of a POST. */
  readonly alwaysPosts?: boolean;
}

/** A filter nearly doubles when it is put in an address, and many servers stop at 8 KB. */
export const LONGEST_FILTER_IN_ADDRESS = 3500;

const PARAMETER_NAMES = {
  '2.0.0': { typeName: 'typeNames', count: 'count', id: 'resourceId' },
  '1.1.0': { typeName: 'typeName', count: 'maxFeatures', id: 'featureId' },
} as const;

export class GetFeature {
  readonly manner: Manner;
  readonly syntax: FilterSyntax;
  readonly #connection: OwsConnection;

  constructor(connection: OwsConnection, manner: Manner) {
    this.manner = manner;
    this.syntax = new FilterSyntax(manner.version === '2.0.0' ? '2.0' : '1.1');
    this.#connection = connection;
  }

  with(changes: Partial<Manner>): GetFeature {
    return new GetFeature(this.#connection, { ...this.manner, ...changes });
  }

  /** A count is always sent, as a server's default may be a million. */
  async features(
    selection: Selection,
    offset: number,
    count: number,
    signal: AbortSignal,
  ): Promise<Collection> {
    const { version, schema, srsName, outputFormat, sortBy = [] } = this.manner;
    const parameters = {
      [PARAMETER_NAMES[version].count]: count,
      startIndex: offset > 0 ? offset : undefined,
      sortBy: sortBy.length > 0 ? sortBy.join() : undefined,
      srsName,
      outputFormat,
    };
    return readFeatures(await this.#send(selection, parameters, signal), this.#connection, schema, signal);
  }

  async hits(selection: Selection, signal: AbortSignal): Promise<number | undefined> {
    const reply = await this.#send(selection, { resultType: 'hits' }, signal);
    return readHits(await this.#connection.read(reply, 'featurecollection', signal));
  }

  #send(selection: Selection, more: Parameters, signal: AbortSignal): Promise<HttpReply> {
    const { version, typeName, alwaysPosts } = this.manner;
    const parameters = {
      service: 'WFS',
      version,
      request: 'GetFeature',
      [PARAMETER_NAMES[version].typeName]: typeName,
      ...this.#selecting(selection),
      ...more,
    };
    const isLong = (selection.where?.length ?? 0) > LONGEST_FILTER_IN_ADDRESS;
    if (!isLong && !alwaysPosts) return this.#connection.get(parameters, signal);
    return this.#connection.post(encodeParameters(parameters), 'application/x-www-form-urlencoded', signal);
  }

  /** A request may have only one of an id, a box and a filter, so a box goes inside any filter. */
  #selecting({ where, box, id }: Selection): Parameters {
    const { version, schema, boxSystem } = this.manner;
    if (id !== undefined) return { [PARAMETER_NAMES[version].id]: id };
    const filter = (condition: string): Parameters => ({ filter: writeXml(this.syntax.filter(condition)) });
    if (!box || !boxSystem) return where === undefined ? {} : filter(where);
    if (where === undefined) return { bbox: [...cornersOf(box, boxSystem).flat(), boxSystem.srsName].join() };
    return filter(
      this.syntax.join('AND', [this.syntax.touches(schema.geometries[0], box, boxSystem), where]),
    );
  }
}
