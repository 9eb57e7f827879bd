// Long work is written once, as a generator that yields after each short step. A command that has the process to
// itself runs the steps at once. A server runs them in slices of time, so that other requests get their turns.
import { hasTime, nextSlice } from './time-slices.ts';

/** Work that gives a `T` in the end. No step should take more than a few tens of milliseconds. */
export type Steps<T> = Generator<void, T, void>;

/** How many jobs are waiting for a slice, by the signal of the call that they are for. */
const pausedJobs = new WeakMap<AbortSignal, number>();

export function atOnce<T>(steps: Steps<T>): T {
  let step = steps.next();
  while (!step.done) step = steps.next();
  return step.value;
}

/** Short work is done without a pause. Longer work stops at the first pause after `signal` aborts. */
export async function inSlices<T>(steps: Steps<T>, signal?: AbortSignal): Promise<T> {
  while (true) {
    if (!hasTime()) await pause(signal);
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** Lets other work run first, if this turn of the event loop has used up its time. */
export async function giveWay(signal?: AbortSignal): Promise<void> {
  if (!hasTime()) await pause(signal);
}

/** Maps a list, an item to a step. */
export function* mapInSteps<Item, Result>(
  items: Iterable<Item>,
  read: (item: Item, index: number) => Result,
): Steps<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(read(item, results.length));
    yield;
  }
  return results;
}

export function mapInSlices<Item, Result>(
  items: Iterable<Item>,
  read: (item: Item, index: number) => Result,
  signal?: AbortSignal,
): Promise<Result[]> {
  return inSlices(mapInSteps(items, read), signal);
}

/** Whether some work that was given this signal is waiting to go on. */
export function hasPausedWork(signal: AbortSignal): boolean {
  return (pausedJobs.get(signal) ?? 0) > 0;
}

async function pause(signal: AbortSignal | undefined): Promise<void> {
  if (!signal) return nextSlice(undefined);
  pausedJobs.set(signal, (pausedJobs.get(signal) ?? 0) + 1);
  await nextSlice(signal);
  pausedJobs.set(signal, (pausedJobs.get(signal) ?? 1) - 1);
  signal.throwIfAborted();
}
