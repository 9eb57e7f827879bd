// Compiles the source into dist/ and copies the files that it reads at run time beside it.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const isAsset = (path) => statSync(path).isDirectory() || !path.endsWith('.ts');

rmSync('dist', { recursive: true, force: true });
// Types are checked by `npm run check`; leaving that out here keeps a first start quick.
const flags = ['--noEmit', 'false', '--noCheck', '--declaration', '--stripInternal', '--outDir', 'dist'];
execFileSync(process.execPath, [tsc, ...flags], { stdio: 'inherit' });
for (const path of ['schema.graphql', 'core', 'providers', 'catalogue', 'tiles', 'toolkit', 'src']) {
  cpSync(path, `dist/${path}`, { recursive: true, filter: isAsset });
}
chmodSync('dist/src/cli/main.js', 0o755);
await import('./build-web.js');
writeFileSync('dist/.built', '');
