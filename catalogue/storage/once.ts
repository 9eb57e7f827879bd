// A catalogue opens at once, because each of its parts is read or worked out only when it is first needed.
import type { Steps } from '../../core/steps.ts';

/** A function that makes its answer on the first call, and keeps it. */
export function once<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined;
  return () => {
    made ??= { value: make() };
    return made.value;
  };
}

/**
 * The same for long work. Callers that ask while it is under way take its steps between them, so it is done only
 * once, and what a caller did before giving up is not lost. Work that fails is begun again by the next caller.
 */
export function onceInSteps<T>(start: () => Steps<T>): () => Steps<T> {
  let made: { readonly value: T } | undefined;
  let underWay: Steps<T> | undefined;
  return function* () {
    while (!made) {
      const steps = underWay ?? start();
      underWay = undefined;
      const step = steps.next();
      if (step.done) made = { value: step.value };
      else underWay = steps;
      yield;
    }
    return made.value;
  };
}

/** A function that makes its answer for each key once, and keeps it. */
export function oncePerKey<Key, T>(make: (key: Key) => T): (key: Key) => T {
  const made = new Map<Key, T>();
  return (key) => {
    const value = made.get(key) ?? make(key);
    made.set(key, value);
    return value;
  };
}
