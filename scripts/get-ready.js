// Installs and builds whatever is missing or out of date, so that a fresh clone needs only Node.
import { execSync } from 'node:child_process';
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Standard output is left to the command that follows.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2] });

const hasTools = existsSync('node_modules/typescript');
if (!hasTools || modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  console.error('Installing dependencies…');
  // A global install from git hands its own --global and --prefix down to this one.
  run(
    'npm ci --global=false --prefix=. --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error',
  );
}

const sources = ['core', 'providers', 'catalogue', 'tiles', 'toolkit', 'src', 'web'].flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((path) => join(folder, path)),
);
if (
  ['schema.graphql', 'package-lock.json', ...sources].some((path) => modified(path) > modified('dist/.built'))
) {
  console.error('Building…');
  run('node scripts/build.js');
}
