// Runs `lychgate publish` as a user would.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, vi } from 'vitest';
import { parse } from 'yaml';
import { builtCommand } from '../../../support/built.ts';
import { indexDir } from '../../../toolkit/tables.ts';

const SLOWLY = { timeout: 40_000 };

/** @param atEnd takes what stops it, for a server that is to outlast one test. */
export function publish(args, env, atEnd = onTestFinished) {
  const command = [builtCommand(), 'publish', '--port', '0', '--index-dir', indexDir];
  const child = spawn(process.execPath, [...command, ...args], { env: { ...process.env, ...env } });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (data) => (output += data));
  let stopped = false;
  child.on('close', () => (stopped = true));
  atEnd(() => child.kill('SIGKILL'));
  return {
    child,
    closed: once(child, 'close'),
    output: () => output,
    /** If it has stopped, there is no more to wait for, and its output says why. */
    async says(text) {
      await vi.waitUntil(() => stopped || output.includes(text), SLOWLY);
      expect(output).toContain(text);
    },
    /** The entries that it printed, as a gateway would read them. */
    async entries() {
      await this.says('carries');
      return parse(
        /^providers:\n( .*\n)+/m.exec(output)[0].replace('${LYCHGATE_PASSWORD}', env?.LYCHGATE_PASSWORD),
      ).providers;
    },
  };
}
