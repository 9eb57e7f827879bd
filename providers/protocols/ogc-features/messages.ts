import { z } from 'zod';

const text = z.string().optional().catch(undefined);
const link = z.object({ href: z.string(), rel: text, type: text, title: text });
const links = z.array(z.unknown()).transform((all) => all.flatMap((each) => link.safeParse(each).data ?? []));

export const collectionInfo = z.object({
  id: z.union([z.string(), z.number()]).transform(String),
  title: text,
  description: text,
  attribution: text,
  storageCrs: text,
  links: links.catch([]),
  // The first box is around all the others. It has six numbers when it includes height.
  extent: z
    .object({ spatial: z.object({ bbox: z.array(z.array(z.number())), crs: text }) })
    .optional()
    .catch(undefined),
});

export const collectionList = z.object({ collections: z.array(collectionInfo) });

export const conformance = z.object({ conformsTo: z.array(z.string()) });

/** Part 3's JSON Schema of the properties that a filter may name. */
export const queryables = z.object({
  properties: z.record(
    z.string(),
    z.object({ type: z.union([z.string(), z.array(z.string())]).optional(), format: text }).catch({}),
  ),
});

export const geoJsonFeature = z.object({
  type: z.literal('Feature'),
  id: z.union([z.string(), z.number()]).nullish(),
  properties: z.record(z.string(), z.unknown()).nullish(),
  geometry: z.unknown().optional(),
});

export const featureCollection = z.object({
  features: z.array(z.unknown()),
  // It is optional, and some servers write "unknown".
  numberMatched: z.int().nonnegative().optional().catch(undefined),
  links: links.nullish(),
});

export type WebLink = z.output<typeof link>;
export type CollectionInfo = z.output<typeof collectionInfo>;
export type Queryables = z.output<typeof queryables>['properties'];
