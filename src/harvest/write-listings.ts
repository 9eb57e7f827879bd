// Turns spools into a catalogue. This is heavy and never pauses, so it runs in a process of its own.
import { Catalogue } from '../../catalogue/catalogue.ts';
import { IndexFile } from '../../catalogue/index-file.ts';
import { IndexWriter } from '../../catalogue/index-writer.ts';
import { digest } from '../../core/digest.ts';
import { joinedRecord } from '../../core/joined-record.ts';
import { SCOPE, takenIn, withField } from '../../core/original.ts';
import type { HeritageRecord } from '../../core/record.ts';
import type { UserLevel } from '../../core/user-level.ts';
import type { PlaceLevel } from '../../providers/lost-places.ts';
import type { ListedRow, Profile } from '../../providers/provider.ts';
import { Holdings } from '../../toolkit/read/holdings.ts';
import { checkDamage, checkWhole, type Expected } from './check-whole.ts';
import type { Contents, CopySummary } from './copy.ts';
import { parseLine, spoolLines } from './spool.ts';

/** 72 bits, so that no two of many millions of records share one. */
const FINGERPRINT_LENGTH = 12;
const PROGRESS_STEP = 10_000;
const ROWS_AT_ONCE = 1000;

/** One level's finished listing. */
export interface Listed extends Expected {
  readonly level: UserLevel;
  readonly spool: string;
  readonly caveats: readonly string[];
  readonly mark?: string;
  readonly damaged?: readonly string[];
  /** The spool holds changes. `last` is the copy in use, which is also `base` if they are to be laid over it. */
  readonly changes?: { readonly last?: string; readonly base?: string };
}

export interface ListingJob {
  readonly harvestedAt: string;
  readonly profile: Profile;
  readonly listings: readonly Listed[];
  readonly lostPlaces?: readonly PlaceLevel[];
  /** The communities that every record is tagged as being for. */
  readonly scopes?: readonly string[];
}

type Add = (record: HeritageRecord) => void;

/** @throws HarvestRefused if a listing is not whole. */
export async function writeListings(
  file: IndexFile,
  { harvestedAt, profile, listings, lostPlaces, scopes }: ListingJob,
  onProgress: (records: number) => void,
): Promise<CopySummary> {
  const levels: Contents[] = [];
  let written = 0;
  for (const listed of listings) {
    const { level, spool, changes, damaged } = listed;
    const writer = new IndexWriter(file, level);
    const holdings = new Holdings();
    let count = 0;
    const add: Add = (found) => {
      // A record that is carried over from the last copy has its date already.
      const record = takenIn(scopes ? withField(found, SCOPE, scopes) : found, harvestedAt.slice(0, 10));
      writer.add(record);
      holdings.add(record);
      count++;
      written++;
      if (written % PROGRESS_STEP === 0) onProgress(written);
    };
    const found = changes
      ? await addChanged(spool, changes.base, level, add)
      : await addDistinct(listed, add);
    const doubts = [...listed.caveats, ...checkWhole(found, listed)];
    const caveats = [...doubts, ...checkDamage(count, damaged ?? [])];
    // Changes would never bring records that were passed over, so the next harvest must then list everything.
    const mark = doubts.length === 0 ? listed.mark : undefined;
    const withdrawn =
      changes?.last === undefined ? undefined : await countWithdrawn(spool, changes.last, level);
    writer.finish();
    levels.push({
      level,
      count,
      carries: holdings.carries,
      precision: holdings.precision,
      caveats,
      lostPlaces,
      mark,
      damaged,
      withdrawn,
    });
  }
  return { harvestedAt, profile, levels, restricted: levels.every(({ level }) => level > 0) };
}

/**
 * Adds each record once, and says how many of the provider's rows were found. Rows with the same reference and title
 * are parts of one record, wherever they come in the listing, so the spool is read twice.
 */
async function addDistinct({ spool, reach }: Listed, add: Add): Promise<number> {
  const rows = new Set<string>();
  const firstRows = new Map<string, number>();
  const notFirst = new Set<number>();
  const furtherParts = new Map<number, HeritageRecord[]>();
  await forEachEntry(spool, (entry, index, line) => {
    if (typeof entry === 'string') return;
    const record = recordIn(entry);
    // Pieces of an area overlap, and a service that makes up its ids would have a row counted once for each piece.
    const row = fingerprint(reach === undefined ? line : JSON.stringify(record));
    const isRepeat = rows.has(row);
    rows.add(row);
    const identity = fingerprint(`${record.uid}\0${record.title ?? ''}`);
    const first = firstRows.get(identity);
    if (first === undefined) firstRows.set(identity, index);
    else notFirst.add(index);
    if (first === undefined || isRepeat) return;
    const parts = furtherParts.get(first) ?? [];
    parts.push(record);
    furtherParts.set(first, parts);
  });

  await forEachEntry(spool, (entry, index) => {
    if (typeof entry === 'string' || notFirst.has(index)) return;
    const record = recordIn(entry);
    const parts = furtherParts.get(index);
    add(parts ? joinedRecord(record, [record, ...parts]) : record);
  });
  return rows.size;
}

/** Adds the last copy's records that have not changed, and then the latest form of the rest. Says how many changed. */
async function addChanged(
  spool: string,
  base: string | undefined,
  level: UserLevel,
  add: Add,
): Promise<number> {
  const lastMention = new Map<string, number>();
  await forEachEntry(spool, (entry, index) =>
    lastMention.set(typeof entry === 'string' ? entry : entry.uid, index),
  );
  if (base !== undefined) {
    for (const record of recordsOf(base, level)) if (!lastMention.has(record.uid)) add(record);
  }
  await forEachEntry(spool, (entry, index) => {
    if (typeof entry !== 'string' && lastMention.get(entry.uid) === index) add(entry);
  });
  return lastMention.size;
}

/** How many of a copy's records the spool deletes. */
async function countWithdrawn(spool: string, copy: string, level: UserLevel): Promise<number> {
  const deleted = new Set<string>();
  await forEachEntry(spool, (entry) => {
    if (typeof entry === 'string') deleted.add(entry);
    else deleted.delete(entry.uid);
  });
  const file = IndexFile.open(copy);
  try {
    const catalogue = new Catalogue(file, level);
    return [...deleted].filter((uid) => catalogue.find(uid) !== undefined).length;
  } finally {
    file.close();
  }
}

async function forEachEntry(
  spool: string,
  visit: (entry: ListedRow | string, index: number, line: string) => void,
): Promise<void> {
  let index = 0;
  for await (const lines of spoolLines(spool))
    for (const line of lines) visit(parseLine(line), index++, line);
}

function* recordsOf(path: string, level: UserLevel): Generator<HeritageRecord> {
  const file = IndexFile.open(path);
  try {
    const catalogue = new Catalogue(file, level);
    for (let start = 0; start < catalogue.count; start += ROWS_AT_ONCE) {
      const length = Math.min(ROWS_AT_ONCE, catalogue.count - start);
      yield* catalogue.records(
        Array.from({ length }, (_, index) => start + index),
        { originals: true },
      );
    }
  } finally {
    file.close();
  }
}

/** A row without its id. A record is stored as JSON, which leaves out what is undefined. */
function recordIn(row: ListedRow): ListedRow {
  return row.rowId === undefined ? row : { ...row, rowId: undefined };
}

function fingerprint(text: string): string {
  return digest(text).slice(0, FINGERPRINT_LENGTH);
}
