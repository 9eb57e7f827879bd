// What the worker threads of `WorkerPool` run.
export { render } from './draw/render.ts';
export { buildIndex } from './index/build-index.ts';
export { findHits } from './draw/find-hits.ts';
export { traceArea } from './study-area.ts';
