import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

const ROOT = join(import.meta.dirname, '../..');
const COMMAND = 'dist/src/cli/main.js';
const SOURCE_FOLDERS = ['core', 'providers', 'catalogue', 'tiles', 'toolkit', 'src'];

const modified = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/**
 * The path of the built `lychgate` command, which starts much sooner than its source does.
 * It throws if the build is out of date, so that no test passes on old code.
 */
export function builtCommand() {
  const sources = SOURCE_FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((path) => join(folder, path)),
  );
  const builtAt = modified(COMMAND);
  const changed = sources.find((path) => path.endsWith('.ts') && modified(path) > builtAt);
  if (changed) throw new Error(`${changed} is newer than dist/. Run \`npm run build\`.`);
  return join(ROOT, COMMAND);
}
