import { setImmediate as nextTurn } from 'node:timers/promises';

const STRETCH_MS = 10;
const STEPS_BETWEEN_LOOKS = 64;

/** Takes each step of a long job in turn, letting other requests in every few milliseconds. */
export async function pace(steps: number, step: (index: number) => void): Promise<void> {
  let pauseAt = performance.now() + STRETCH_MS;
  for (let index = 0; index < steps; index++) {
    step(index);
    if (index % STEPS_BETWEEN_LOOKS !== 0 || performance.now() < pauseAt) continue;
    await nextTurn();
    pauseAt = performance.now() + STRETCH_MS;
  }
}
