import { unlessRefused } from '../../provider-error.ts';

/** Tries each way of asking in turn, and gives the first that passes. One that the service refuses has failed. */
export async function firstThatWorks<Way>(
  ways: readonly Way[],
  passes: (way: Way) => Promise<boolean>,
): Promise<Way | undefined> {
  for (const way of ways) if (await unlessRefused(passes(way))) return way;
  return undefined;
}
