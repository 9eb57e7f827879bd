// Shares the event loop among long jobs. All jobs draw on one allowance of time for each turn of the loop, so
// a hundred of them together hold it up no longer than one does.
import { setImmediate } from 'node:timers';

/** How long work that has not had to wait may run in one turn of the event loop. */
const FRESH_MS = 20;
/** How long a job runs each time that it is resumed. */
const RESUMED_MS = 5;

/** The jobs that are waiting for a slice, by whom they are for. The first owner is the next to be served. */
const waiting = new Map<unknown, (() => void)[]>();
let sliceEndsAt: number | undefined;
let isTurnScheduled = false;

/** Whether work may go on in this turn of the event loop. If not, it should wait for `nextSlice`. */
export function hasTime(): boolean {
  const now = performance.now();
  if (sliceEndsAt === undefined) {
    sliceEndsAt = now + FRESH_MS;
    scheduleTurn();
  }
  return now < sliceEndsAt;
}

/** Resolves in a later turn of the event loop. Owners take turns, however many jobs each has waiting. */
export function nextSlice(owner: unknown): Promise<void> {
  return new Promise((resume) => {
    const own = waiting.get(owner);
    if (own) own.push(resume);
    else waiting.set(owner, [resume]);
    scheduleTurn();
  });
}

/** Does a short piece of work at once if this turn of the event loop has time left, and otherwise later. */
export async function inSlice<T>(owner: unknown, work: () => T | Promise<T>): Promise<T> {
  if (!hasTime()) await nextSlice(owner);
  return work();
}

function scheduleTurn(): void {
  if (isTurnScheduled) return;
  isTurnScheduled = true;
  // Node runs all of the resumed job's promise callbacks between these two.
  setImmediate(resumeOne);
  setImmediate(endTurn);
}

function resumeOne(): void {
  const [next] = waiting;
  if (!next) return;
  const [owner, jobs] = next;
  const resume = jobs.shift();
  waiting.delete(owner);
  if (jobs.length > 0) waiting.set(owner, jobs);
  sliceEndsAt = performance.now() + RESUMED_MS;
  resume?.();
}

function endTurn(): void {
  sliceEndsAt = undefined;
  isTurnScheduled = false;
  if (waiting.size > 0) scheduleTurn();
}
