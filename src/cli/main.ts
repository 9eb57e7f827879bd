#!/usr/bin/env node
// Sets up the process, and only then loads the commands, so that a server is never ended by a signal while it loads.
import { setFlagsFromString } from 'node:v8';
import { outliveOutput } from './outlive-output.ts';
import { catchReloadSignal } from './reload-on-signal.ts';

/** The commands that run until they are stopped. */
const SERVERS = ['serve', 'demo', 'publish'];

const [command = '', ...flags] = process.argv.slice(2);
if (SERVERS.includes(command) && !flags.includes('--dry-run')) {
  catchReloadSignal();
  outliveOutput();
}

// Otherwise graphql, which is loaded later, runs its development checks on every value.
process.env.NODE_ENV ??= 'production';
// On a large machine V8 lets the heap grow to four times what is live, so memory would be slow to level off.
setFlagsFromString('--heap-growing-percent=50');

await import('./run-command.ts');
