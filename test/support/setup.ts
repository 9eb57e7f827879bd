// Runs before each test file.
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, vi } from 'vitest';
import { useOstn15 } from '../../core/geo/crs.ts';

fc.configureGlobal({ seed: 1066 });

// Indexes that tests build stay out of the user's own cache folder.
process.env.LYCHGATE_CACHE ??= join(import.meta.dirname, '../../node_modules/.cache/lychgate');

// Test files share a process and its modules, so nothing that one has changed may reach the next.
afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  useOstn15(undefined);
});
