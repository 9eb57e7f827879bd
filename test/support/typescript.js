// Lets Node 20 load TypeScript, in worker threads too: `node --import ./test/support/typescript.js FILE.ts`.
import { register } from 'tsx/esm/api';

register();
