// Lets the worker threads that code under test starts run from source. The main thread is left alone, because
// Vitest compiles for it, and a loader there would slow the import of every dependency.
import { isMainThread } from 'node:worker_threads';

if (!isMainThread) await import('./typescript.js');
