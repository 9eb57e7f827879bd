// How a job on a worker thread learns that no one wants its answer any more.

/** One number in shared memory, which another thread sets to 1 when the job is not wanted. */
export type StopFlag = Int32Array;

export interface Stoppable {
  /** Absent for a job on the event loop, which is too short to be worth stopping. */
  readonly stop?: StopFlag;
}

export function stopFlag(): StopFlag {
  return new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
}

export function raise(stop: StopFlag): void {
  Atomics.store(stop, 0, 1);
}

export function throwIfStopped(stop: StopFlag | undefined): void {
  if (stop && Atomics.load(stop, 0) === 1) throw new Error('The map was abandoned.');
}
