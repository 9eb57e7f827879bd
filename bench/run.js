// `npm run bench [CASE...]`: runs each bench/CASE.bench.ts in a process of its own, one after another.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';

const SUFFIX = '.bench.ts';
const known = readdirSync('bench')
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));
const chosen = process.argv.length > 2 ? process.argv.slice(2) : known;

const unknown = chosen.find((name) => !known.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from ${known.join(', ')}.`);
  process.exit(2);
}

const memory = Math.round(totalmem() / 2 ** 30);
console.log(`${cpus().length} cores of ${cpus()[0].model}, ${memory} GiB, Node ${process.versions.node}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  const flags = ['--expose-gc', '--import', './test/support/typescript.js'];
  const { status } = spawnSync(process.execPath, [...flags, `bench/${name}${SUFFIX}`], { stdio: 'inherit' });
  if (status !== 0) process.exitCode = 1;
}
