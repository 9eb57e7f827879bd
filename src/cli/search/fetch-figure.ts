// Downloads the figure that goes with a numbered table or a study area.
import { z } from 'zod';
import { sessionOf, type GatewayClient } from './gateway-client.ts';
import type { ListRequest } from './list-records.ts';

const FIGURE = `query Figure($id: ID!, $filter: [FacetFilter!], $collapse: Boolean!, $numbered: Boolean!, $order: RecordOrder, $title: String) {
  session(id: $id) {
    map(filter: $filter) { figureUrl(collapse: $collapse, numbered: $numbered, orderBy: $order, title: $title) }
  }
}`;
const reply = z.object({ session: z.object({ map: z.object({ figureUrl: z.string() }) }).nullable() });

/** The `note` names any records that the figure could not draw or number. */
export async function fetchFigure(
  client: GatewayClient,
  request: ListRequest,
  title: string | undefined,
): Promise<{ png: Uint8Array; note: string | null }> {
  const { map } = sessionOf(await client.ask(FIGURE, { ...request, title }, reply));
  const response = await client.download(map.figureUrl);
  const png = new Uint8Array(await response.arrayBuffer());
  return { png, note: response.headers.get('lychgate-figure-note') };
}
