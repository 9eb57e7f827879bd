import { z } from 'zod';

const code = z.union([z.string(), z.number()]);

/** Undefined for a range, and for a subtype's "inherited". */
const codedValues = z
  .object({ codedValues: z.array(z.object({ code, name: z.string() })) })
  .transform((domain) => domain.codedValues)
  .optional()
  .catch(undefined);

const domains = z.record(z.string(), codedValues).nullish();

const spatialReference = z
  .object({ wkid: z.number().nullish(), latestWkid: z.number().nullish() })
  .transform(({ wkid, latestWkid }) => latestWkid ?? wkid ?? undefined);

/** A layer's description. Servers write null, or leave a key out, as they please. */
export const layerInfo = z.object({
  name: z.string().nullish(),
  description: z.string().nullish(),
  copyrightText: z.string().nullish(),
  geometryType: z.string().nullish(),
  objectIdField: z.string().nullish(),
  fields: z.array(z.object({ name: z.string(), type: z.string(), domain: codedValues })),
  typeIdField: z.string().nullish(),
  types: z.array(z.object({ id: code, name: z.string(), domains })).catch([]),
  subtypeField: z.string().nullish(),
  subtypes: z.array(z.object({ code, name: z.string(), domains })).catch([]),
  maxRecordCount: z.int().positive().optional().catch(undefined),
  // An empty layer's corners are "NaN".
  extent: z
    .object({ xmin: z.number(), ymin: z.number(), xmax: z.number(), ymax: z.number(), spatialReference })
    .optional()
    .catch(undefined),
  /** The system that the data is stored in, where a map service draws it in another. */
  sourceSpatialReference: spatialReference.optional().catch(undefined),
  datesInUnknownTimeZone: z.boolean().nullish(),
  advancedQueryCapabilities: z
    .object({ supportsPagination: z.boolean().nullish(), supportsOrderBy: z.boolean().nullish() })
    .nullish(),
  dateFieldsTimeReference: z
    .object({ timeZone: z.string().nullish(), respectsDaylightSaving: z.boolean().nullish() })
    .nullish(),
});

const listed = z.array(z.object({ id: z.number(), name: z.string(), subLayerIds: z.unknown().optional() }));

export const serviceInfo = z.object({ layers: listed, tables: listed.catch([]) });

const geometry = z.looseObject({}).nullish();

export const esriFeature = z.object({ attributes: z.record(z.string(), z.unknown()), geometry });

export const featureSet = z.object({
  features: z.array(z.unknown()),
  spatialReference: spatialReference.nullish(),
  exceededTransferLimit: z.boolean().nullish(),
});

export const featureCount = z.object({ count: z.int().nonnegative() });

/** A million of them are checked far more quickly in this way than by `z.array`. */
const numbers = z.custom<number[]>(
  (list) => Array.isArray(list) && list.every((item) => typeof item === 'number'),
);

/** With no matches, the list is null. */
export const objectIds = z.object({
  objectIds: numbers.nullable(),
  exceededTransferLimit: z.boolean().nullish(),
});

export type LayerInfo = z.output<typeof layerInfo>;
export type EsriFeature = z.output<typeof esriFeature>;
