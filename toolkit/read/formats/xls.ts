// Excel 97-2003 workbooks. The library reads one whole and in one step, and a damaged one can send it round in
// circles, so it runs in a thread with limits on memory and time.
import { Worker } from 'node:worker_threads';
import { messageOf } from '../../../core/input-error.ts';
import { siblingModule } from '../../../core/sibling-module.ts';
import { chooseSheet } from './sheets.ts';
import { badFile, formatBytes, tooLarge, type ReadOptions, type Table } from './table.ts';
import { headOf, type ByteSource } from './text-source.ts';
import type { XlsSheet } from './xls-worker.ts';

const LARGEST_BYTES = 128 * 1024 ** 2;
const HEAP_MIB = 1024;
const LONGEST_SECONDS = 120;

export async function openXls(path: string, source: ByteSource, options: ReadOptions): Promise<Table> {
  const bytes = await headOf(source, LARGEST_BYTES + 1);
  if (bytes.length > LARGEST_BYTES)
    throw tooLarge(`${path} is too large for an xls workbook`, formatBytes(LARGEST_BYTES));
  const sheets = await readInThread(bytes).catch((error: unknown) => {
    throw badFile(
      path,
      `is an old Office file, but no workbook that can be read: ${messageOf(error)}. If it has a password, save it without one.`,
      error,
    );
  });
  return chooseSheet(
    path,
    sheets.map((sheet) => ({ ...sheet, lines: () => sheet.lines })),
    options,
  );
}

async function readInThread(bytes: Buffer): Promise<XlsSheet[]> {
  const worker = new Worker(siblingModule(import.meta.url, 'xls-worker'), {
    workerData: bytes,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MIB },
    // The library prints what it finds odd, which would spoil a command's own output.
    stdout: true,
    stderr: true,
  });
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<XlsSheet[]>((resolve, reject) => {
      worker.once('message', resolve).once('error', reject);
      timer = setTimeout(
        () => reject(new Error(`it took over ${LONGEST_SECONDS} s`)),
        LONGEST_SECONDS * 1000,
      );
    });
  } finally {
    clearTimeout(timer);
    await worker.terminate();
  }
}
