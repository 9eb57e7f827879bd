import { parentPort } from 'node:worker_threads';
import { loadLibxslt } from './load-libxslt.ts';
import { sanitiseHtml } from './sanitise-html.ts';
import type { TransformJob } from './transform.ts';

const MAX_OUTPUT_CHARACTERS = 4_000_000;

const apply = await loadLibxslt();

async function render({ stylesheet, document, baseUrl }: TransformJob): Promise<void> {
  const html = await apply(stylesheet, document);
  if (html.length > MAX_OUTPUT_CHARACTERS) throw new Error(`The stylesheet wrote ${html.length} characters.`);
  parentPort?.postMessage(sanitiseHtml(html, baseUrl));
}

// A failure is left to end the thread, since libxslt's memory cannot be trusted after one.
parentPort?.on('message', (job: TransformJob) => {
  render(job).catch((error: unknown) =>
    process.nextTick(() => {
      throw error;
    }),
  );
});
parentPort?.postMessage('ready');
