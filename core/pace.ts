import { hasTime, nextSlice } from './time-slices.ts';

const STEPS_BETWEEN_LOOKS = 64;

/** Takes each step of a long job in turn, letting other requests in every few milliseconds. */
export async function pace(steps: number, step: (index: number) => void): Promise<void> {
  for (let index = 0; index < steps; index++) {
    step(index);
    if (index % STEPS_BETWEEN_LOOKS === 0 && !hasTime()) await nextSlice(step);
  }
}

/** The items that pass a test which may be slow even for one of them, so the clock is looked at after each. */
export async function pacedFilter<T>(items: readonly T[], test: (item: T) => boolean): Promise<T[]> {
  const passed: T[] = [];
  for (const item of items) {
    if (test(item)) passed.push(item);
    if (!hasTime()) await nextSlice(test);
  }
  return passed;
}
