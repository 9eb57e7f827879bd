// Puts an export's records in order without holding them. Stored pages are in their providers' order, so each page
// is copied once to a temporary file, and the records are read back from there by number.
import { mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Asker } from '../../core/fair-queue.ts';
import { nextSlice } from '../../core/time-slices.ts';
import type { ChosenRecord } from './choose-records.ts';

/** A page ends at whichever of these it reaches first. Outlines make some records far larger than others. */
const PAGE = { records: 500, bytes: 2 ** 20 };

/** Where a record is in the file. */
interface Slot {
  readonly number: number;
  readonly start: number;
  readonly bytes: number;
}

export async function* inNumberOrder(
  pages: AsyncIterable<readonly ChosenRecord[]>,
  { client, signal }: Asker,
): AsyncGenerator<ChosenRecord[]> {
  const file = await openNameless();
  try {
    const slots = await copy(pages, file);
    for (const page of pagesOfSlots(slots.sort((a, b) => a.number - b.number))) {
      const texts = await Promise.all(page.map((slot) => read(file, slot)));
      await nextSlice(client);
      signal.throwIfAborted();
      yield texts.map((text) => JSON.parse(text) as ChosenRecord);
    }
  } finally {
    await file.close();
  }
}

/** The file is unlinked once it is open, so nothing is left behind however the download ends. */
async function openNameless(): Promise<FileHandle> {
  const folder = await mkdtemp(join(tmpdir(), 'lychgate-export-'));
  try {
    return await open(join(folder, 'records'), 'w+');
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function copy(pages: AsyncIterable<readonly ChosenRecord[]>, file: FileHandle): Promise<Slot[]> {
  const slots: Slot[] = [];
  let start = 0;
  for await (const page of pages) {
    let pageText = '';
    for (const chosen of page) {
      const text = JSON.stringify(chosen);
      const bytes = Buffer.byteLength(text);
      slots.push({ number: chosen.number ?? 0, start, bytes });
      start += bytes;
      pageText += text;
    }
    await file.appendFile(pageText);
  }
  return slots;
}

function* pagesOfSlots(slots: readonly Slot[]): Generator<Slot[]> {
  let page: Slot[] = [];
  let bytes = 0;
  for (const slot of slots) {
    page.push(slot);
    bytes += slot.bytes;
    if (page.length < PAGE.records && bytes < PAGE.bytes) continue;
    yield page;
    page = [];
    bytes = 0;
  }
  if (page.length > 0) yield page;
}

async function read(file: FileHandle, { start, bytes }: Slot): Promise<string> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(bytes), 0, bytes, start);
  return buffer.toString('utf8', 0, bytesRead);
}
