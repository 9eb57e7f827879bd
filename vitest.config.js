import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** Each worker loads the whole gateway, so more than a few cost more than they save. */
const MOST_WORKERS = 4;

export default defineConfig({
  // graphql ships two copies of itself, and objects from one are refused by the other. Node loads this one.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    tags: [{ name: 'slow', description: 'Run by `npm run test:slow`. See docs/testing.md.' }],
    setupFiles: ['test/support/setup.ts'],
    maxWorkers: Math.min(availableParallelism(), MOST_WORKERS),
    // A worker loads each module once, and not once for each test file. setup.ts tidies up between files.
    isolate: false,
    execArgv: ['--import', new URL('test/support/typescript-in-threads.js', import.meta.url).href],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
