/** What `flatMap` does with lists, for code that runs for every row. In Node 20 `flatMap` is many times slower. */
export function concatMap<Item, Result>(
  items: readonly Item[],
  read: (item: Item) => readonly Result[] | undefined,
): Result[] {
  const results: Result[] = [];
  for (const item of items) {
    const own = read(item);
    if (own) for (const result of own) results.push(result);
  }
  return results;
}
