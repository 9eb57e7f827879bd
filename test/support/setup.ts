import { join } from 'node:path';
import fc from 'fast-check';

fc.configureGlobal({ seed: 1066 });

// Indexes that tests build stay out of the user's own cache folder.
process.env.LYCHGATE_CACHE ??= join(import.meta.dirname, '../../node_modules/.cache/lychgate');
