import { hasTime, nextSlice } from './time-slices.ts';

const STEPS_BETWEEN_LOOKS = 64;

/** Takes each step of a long job in turn, letting other requests in every few milliseconds. */
export async function pace(steps: number, step: (index: number) => void): Promise<void> {
  for (let index = 0; index < steps; index++) {
    step(index);
    if (index % STEPS_BETWEEN_LOOKS === 0 && !hasTime()) await nextSlice(step);
  }
}

/** Does work which may be slow even for one item, so the clock is looked at after each. */
export async function pacedMap<T, Answer>(items: readonly T[], work: (item: T) => Answer): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const item of items) {
    answers.push(work(item));
    if (!hasTime()) await nextSlice(work);
  }
  return answers;
}

/** The items that pass a test which may be slow even for one of them. */
export async function pacedFilter<T>(items: readonly T[], test: (item: T) => boolean): Promise<T[]> {
  const verdicts = await pacedMap(items, test);
  return items.filter((_, index) => verdicts[index]);
}

/** So many steps of a few nanoseconds each take about a millisecond. */
const STEPS_IN_A_RUN = 32_768;

/** For a pass over typed arrays, whose steps are too short to be worth a call each. `run` takes many at a time. */
export async function paceRuns(steps: number, run: (from: number, to: number) => void): Promise<void> {
  for (let from = 0; from < steps; from += STEPS_IN_A_RUN) {
    if (!hasTime()) await nextSlice(run);
    run(from, Math.min(steps, from + STEPS_IN_A_RUN));
  }
}
