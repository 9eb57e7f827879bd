/** A search that every record with a position in Britain matches. */
export const EVERYWHERE = { where: { box: { minX: 0, minY: 0, maxX: 700_000, maxY: 1_300_000 } } };

/** One page of a session's merged list. */
export async function pageOf(gateway, id, { fields = 'id', ...variables } = {}) {
  const document = `query ($id: ID!, $first: Int = 1000, $after: String, $orderBy: RecordOrder = RELEVANCE,
      $filter: [FacetFilter!], $collapse: Boolean = false) {
    session(id: $id) {
      records(first: $first, after: $after, orderBy: $orderBy, filter: $filter, collapse: $collapse) {
        totalCount pageInfo { hasNextPage endCursor } nodes { ${fields} }
      }
    }
  }`;
  const { nodes, totalCount, pageInfo } = (await gateway.data(document, { id, ...variables })).session
    .records;
  return { nodes, totalCount, ...pageInfo };
}

/** The rest of a session's merged list. */
export async function listOf(gateway, id, options = {}) {
  const all = [];
  for (let page = { hasNextPage: true, endCursor: options.after }; page.hasNextPage;) {
    page = await pageOf(gateway, id, { ...options, after: page.endCursor });
    all.push(...page.nodes);
  }
  return all;
}

export const idsOf = (records) => records.map(({ id }) => id);
