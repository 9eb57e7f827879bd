// A private folder for readers that need real files, such as SQLite and ogr2ogr. It lasts as long as the table is open.
import { createWriteStream, rmSync } from 'node:fs';
import { mkdir, mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { checkSize, type Table } from './table.ts';
import type { ByteSource } from './text-source.ts';

export async function inScratchFolder(open: (folder: string) => Promise<Table>): Promise<Table> {
  const folder = await mkdtemp(join(tmpdir(), 'lychgate-table-'));
  return closing(
    () => open(folder),
    () => rmSync(folder, { recursive: true, force: true }),
  );
}

/** Opens a table, and lets go of something else when it closes or if it fails to open. */
export async function closing(open: () => Promise<Table>, release: () => void): Promise<Table> {
  try {
    const table = await open();
    return {
      ...table,
      close() {
        table.close?.();
        release();
      },
    };
  } catch (error) {
    release();
    throw error;
  }
}

/** @param files by their paths in the folder. Together they are held to the limit for one file. */
export async function copyInto(
  folder: string,
  name: string,
  files: ReadonlyMap<string, ByteSource>,
): Promise<void> {
  let bytes = 0;
  async function* measured(source: ByteSource): AsyncGenerator<Buffer> {
    for await (const chunk of source()) {
      bytes += chunk.length;
      checkSize(name, bytes);
      yield chunk;
    }
  }
  for (const [path, source] of files) {
    await mkdir(dirname(join(folder, path)), { recursive: true });
    await pipeline(measured(source), createWriteStream(join(folder, path)));
  }
}
