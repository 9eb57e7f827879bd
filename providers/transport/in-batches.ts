/** The most requests that one call to an adapter makes at once. */
const BATCH = 4;

/** Maps items in order, a few at a time, so that a provider with many lists or datasets is not flooded. */
export async function inBatches<Item, Result>(
  items: readonly Item[],
  ask: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += BATCH) {
    results.push(...(await Promise.all(items.slice(start, start + BATCH).map(ask))));
  }
  return results;
}
