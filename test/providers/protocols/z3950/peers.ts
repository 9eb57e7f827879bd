import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { reference } from '../../../support/needs.ts';
import { startProcess } from '../../../support/processes.ts';

/** Zebra with the Welsh scheduled monuments, as database "heir", over both Z39.50 and SRU. */
export async function startZebra() {
  const folder = mkdtempSync(join(tmpdir(), 'lychgate-zebra-'));
  const env = { ...process.env, TMPDIR: folder };
  const zebra = await startProcess(reference('peers/zebra/run'), (port) => [port], { env });
  return { ...zebra, stop: () => zebra.stop().then(() => rmSync(folder, { recursive: true })) };
}

export const startZtest = (...flags) =>
  startProcess('yaz-ztest', (port) => [...flags, `tcp:127.0.0.1:${port}`]);

/** A result's plan as one object: `{ text: 'NATIVE' }`. */
export const handlingsOf = ({ plan }) =>
  Object.fromEntries(plan.map(({ criterion, handling }) => [criterion, handling]));
