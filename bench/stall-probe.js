// Loaded into a server under test. It appends to the file STALL_LOG each new record for the most CPU time that the
// main thread has spent between two turns of the event loop. Unlike elapsed time, that ignores other processes.
import { appendFileSync, readFileSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

const LOOK_EVERY_MS = 10;

/** The first figure in Linux's schedstat is the thread's time on a processor, in nanoseconds. */
const cpuMs = () => parseInt(readFileSync(`/proc/self/task/${process.pid}/schedstat`, 'utf8')) / 1e6;

if (isMainThread) {
  let last;
  let longest = 0;
  const look = () => {
    const now = cpuMs();
    if (now - last > longest) {
      longest = now - last;
      appendFileSync(process.env.STALL_LOG, `${Math.round(longest)}\n`);
    }
    last = now;
  };
  // Starting up is not a stall, so measuring begins when the benchmark says.
  process.once('SIGUSR2', () => {
    last = cpuMs();
    setInterval(look, LOOK_EVERY_MS).unref();
  });
}
