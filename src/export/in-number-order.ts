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
    for (const page of pagesOfSlots(slots)) {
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

/** Gives each record's slot, in the order of their numbers. */
async function copy(
  pages: AsyncIterable<readonly ChosenRecord[]>,
  file: FileHandle,
): Promise<Iterable<Slot>> {
  // A record's start and length stand side by side, at twice its number. Numbers have no gaps, so no sort is needed.
  let extents = new Float64Array(2 * PAGE.records);
  let count = 0;
  let start = 0;
  for await (const page of pages) {
    let pageText = '';
    for (const chosen of page) {
      const text = JSON.stringify(chosen);
      const bytes = Buffer.byteLength(text);
      const at = 2 * (chosen.number ?? 0);
      if (at >= extents.length) extents = widened(extents, 2 * at);
      extents.set([start, bytes], at);
      start += bytes;
      pageText += text;
    }
    count += page.length;
    await file.appendFile(pageText);
  }
  return slotsIn(extents, count);
}

function widened(numbers: Float64Array, length: number): Float64Array<ArrayBuffer> {
  const wider = new Float64Array(length);
  wider.set(numbers);
  return wider;
}

function* slotsIn(extents: Float64Array, count: number): Generator<Slot> {
  for (let number = 1; number <= count; number++) {
    yield { start: extents[2 * number] ?? 0, bytes: extents[2 * number + 1] ?? 0 };
  }
}

function* pagesOfSlots(slots: Iterable<Slot>): Generator<Slot[]> {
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
