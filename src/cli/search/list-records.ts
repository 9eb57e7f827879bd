import { z } from 'zod';
import { InputError } from '../../../core/input-error.ts';
import type { FilterInput } from '../../merge/filter.ts';
import { sessionOf, type GatewayClient } from './gateway-client.ts';

/** A gateway's usual limit. */
const PAGE_SIZE = 1000;

const LIST = `query List($id: ID!, $first: Int!, $after: String, $order: RecordOrder, $filter: [FacetFilter!], $collapse: Boolean, $numbered: Boolean!, $outlines: Boolean!) {
  session(id: $id) {
    records(first: $first, after: $after, orderBy: $order, filter: $filter, collapse: $collapse) {
      totalCount
      pageInfo { hasNextPage endCursor }
      nodes {
        id uid provider { id title } entity title summary types periods years { from to } places { kind name }
        people designation { grade listed } identifiers { name value }
        location { easting northing gridRef irishGridRef latitude longitude precision } bounds { minX minY maxX maxY crs }
        distance updated url rights sameAs { record { id } reason }
        direction @include(if: $numbered) geometry @include(if: $outlines)
      }
    }
  }
}`;

/** What the table shows is checked. The rest passes through to JSON as it came. */
const listedRecord = z.looseObject({
  id: z.string(),
  title: z.string().nullable(),
  types: z.array(z.string()),
  periods: z.array(z.string()),
  location: z
    .looseObject({
      gridRef: z.string().nullable(),
      irishGridRef: z.string().nullable(),
      longitude: z.number(),
      latitude: z.number(),
    })
    .nullable(),
  distance: z.number().nullable(),
  number: z.number().optional(),
  direction: z.string().nullish(),
  sameAs: z.array(z.looseObject({ record: z.object({ id: z.string() }) })),
});
const page = z.object({
  totalCount: z.number(),
  pageInfo: z.object({ hasNextPage: z.boolean(), endCursor: z.string().nullable() }),
  nodes: z.array(listedRecord),
});
const reply = z.object({ session: z.object({ records: page }).nullable() });

export type ListedRecord = z.infer<typeof listedRecord>;

export interface ListRequest {
  readonly id: string;
  readonly order: string | undefined;
  readonly filter: readonly FilterInput[];
  readonly collapse: boolean;
  readonly numbered: boolean;
  readonly outlines: boolean;
}

const NUMBERED_ORDER = 'query Order($id: ID!) { session(id: $id) { numberedOrder } }';
const orderReply = z.object({ session: z.object({ numberedOrder: z.string() }).nullable() });

/** The order in which a search's records are numbered, unless another is asked for. */
export async function numberedOrderOf(client: GatewayClient, id: string): Promise<string> {
  return sessionOf(await client.ask(NUMBERED_ORDER, { id }, orderReply)).numberedOrder;
}

/** The first `limit` records of a search's merged list, a page at a time. */
export async function* listRecords(
  client: GatewayClient,
  request: ListRequest,
  limit: number,
): AsyncGenerator<z.infer<typeof page>> {
  let size = Math.min(limit, PAGE_SIZE);
  let after: string | null = null;
  let listed = 0;
  for (let left = limit; left > 0;) {
    try {
      const variables: object = { ...request, first: Math.min(left, size), after };
      const { records } = sessionOf(await client.ask(LIST, variables, reply));
      const numbered = records.nodes.map((record, index) => ({ number: listed + index + 1, ...record }));
      yield request.numbered ? { ...records, nodes: numbered } : records;
      listed += records.nodes.length;
      left = records.pageInfo.hasNextPage ? left - records.nodes.length : 0;
      after = records.pageInfo.endCursor;
    } catch (error) {
      // The operator has set a lower limit.
      if (!(error instanceof InputError && error.code === 'LIMIT_EXCEEDED' && size > 1)) throw error;
      size = Math.ceil(size / 2);
    }
  }
}
