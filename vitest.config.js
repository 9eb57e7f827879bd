import { defineConfig } from 'vitest/config';

export default defineConfig({
  // graphql ships two copies of itself, and objects from one are refused by the other. Node loads this one.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Worker threads inherit this, and so run from source like everything else under test.
    execArgv: ['--import', new URL('test/support/typescript.js', import.meta.url).href],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
