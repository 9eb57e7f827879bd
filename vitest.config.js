import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/setup.ts'],
    // Worker threads inherit this, and so run from source like everything else under test.
    execArgv: ['--import', new URL('test/support/typescript.js', import.meta.url).href],
    testTimeout: 60_000,
    hookTimeout: 120_000,
  },
});
