// Lets the worker threads and processes that code under test starts run from source. Vitest's own main thread is left
// alone, because Vitest compiles for it, and a loader there would slow the import of every dependency.
import { isMainThread } from 'node:worker_threads';

if (!isMainThread || process.argv[1]?.endsWith('-worker.ts')) await import('./typescript.js');
