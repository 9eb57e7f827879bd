import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, it, TestRunner } from 'vitest';

const referenceFolder = resolve(
  process.env.LYCHGATE_REFERENCE ?? join(import.meta.dirname, '../../../shared'),
);

/** A path in the folder of reference data, schemas and peers, which is not part of the project. */
export const reference = (...path) => join(referenceFolder, ...path);

/** Debian's Python, which is the one that sees Debian's python3-* packages. */
export const python = existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3';

function isPresent(need) {
  if (need === 'reference') return existsSync(reference('reference-searches.json'));
  if (need.startsWith('python:')) return spawnSync(python, ['-c', `import ${need.slice(7)}`]).status === 0;
  if (need.startsWith('perl:')) return spawnSync('perl', [`-M${need.slice(5)}`, '-e', '1']).status === 0;
  return spawnSync('sh', ['-c', 'command -v "$0"', need]).status === 0;
}

/** The options that put a test or a `describe` in the slow suite. */
export const SLOW_SUITE = { tags: ['slow'] };

/**
 * `describe` for tests that need something outside the project: "reference", a command, "python:MODULE" or "perl:MODULE".
 * When one is missing the tests are skipped with a notice, or fail under CI=true.
 * Tests that need anything but redis-server belong to the slow suite.
 */
export function describeWith(needs, name, tests) {
  const isSlow = needs.some((need) => need !== 'redis-server');
  const options = isSlow ? SLOW_SUITE : {};
  // Looking for a peer takes time, so it is not done for tests that this run leaves out.
  if (isSlow && !TestRunner.matchesTags(SLOW_SUITE.tags)) return it.skip(name, options, () => {});

  const missing = needs.filter((need) => !isPresent(need));
  if (missing.length === 0) return describe(name, options, tests);
  const notice = `needs ${missing.join(', ')}`;
  if (process.env.CI === 'true') {
    return it(name, options, () => {
      throw new Error(`This test ${notice}. See .ci/run.`);
    });
  }
  console.warn(`Skipped "${name}": ${notice}.`);
  return it.skip(`${name} (${notice})`, options, () => {});
}
