import { setImmediate as nextTurn } from 'node:timers/promises';

let lastInLine: Promise<unknown> = Promise.resolve();

/** Does one of many jobs that were all asked for at once, each in a turn of the event loop of its own. */
export function inTurn<T>(job: () => T): Promise<T> {
  const turn = lastInLine.then(() => nextTurn());
  lastInLine = turn;
  return turn.then(job);
}
